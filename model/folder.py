"""Where the drawing or mesh that a model names is looked for."""

import os
from dataclasses import dataclass
from pathlib import Path

from ..support.messages import Message
from .entry import Entry

FILE_TABLES = ("drawing", "mesh")  # the tables of a model that have a `file` key


@dataclass(frozen=True)
class Folder:
    path: Path = Path()
    confined: bool = False  # for a model from a stranger: only this folder's own files

    def find(self, entry: Entry) -> Path:
        name = entry.text()
        if not self.confined:
            # Either slash parts folders, so that a model written on Windows opens anywhere.
            return self.path / name.replace("\\", "/")
        # Matching the listing keeps out "..", drives, devices and network shares alike.
        last = name.replace("\\", "/").rpartition("/")[2]
        for path in self.path.iterdir() if self.path.is_dir() else ():
            if path.name == last and path.is_file() and not path.is_symlink():
                return path
        entry.fail(Message("'{name}' was not given. Open it together with the model.", name=name))


def relative_name(file: Path, folder: Path) -> str:
    """How a model in `folder` should name `file`."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()
