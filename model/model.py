"""A model: the data of a model file, checked, and never changed afterwards."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..support.errors import InputError, errors_at, suggestion
from ..support.messages import Message
from ..support.toml_files import read_toml, write_toml
from .folder import FILE_TABLES, relative_name
from .reader import FORMAT, read_section

DRAWING_SUFFIXES = (".dxf", ".dwg", ".pbm", ".mod", ".dht", ".res")


class Model:
    """A section to solve. The keywords are the keys of a model file, as dicts and lists."""

    def __init__(self, **keys: Any) -> None:
        self._read(keys, None, [], Path())

    def _read(
        self, keys: Mapping[str, Any], path: Path | None, warnings: list[str], folder: Path
    ) -> None:
        self._data = _plain({"format": FORMAT, **keys})
        self._path = path
        self._folder = folder
        self._file_warnings = warnings
        with errors_at(self._place):
            self._section = read_section(self._data, folder)
        self._section.warnings[:0] = warnings

    @property
    def _place(self) -> str | None:
        return str(self._path) if self._path else None

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._section.parameters)

    def with_parameters(self, /, **values: float | str) -> "Model":
        """A copy in which these parameters have other values."""
        for name in values:
            if name not in self._section.parameters:
                with errors_at(self._place):
                    raise InputError(
                        Message(
                            "'{name}' is not in [parameters]. {remedy}",
                            name=name,
                            remedy=suggestion(name, self._section.parameters),
                        )
                    )
        changed = self._with(parameters={**self._data.get("parameters", {}), **values})
        with errors_at(self._place):
            changed._section.refuse_inside_out(self._section.signed_areas)
        return changed

    def _with_checks(self, **checks: Any) -> "Model":
        return self._with(checks={**self._data.get("checks", {}), **checks})

    def _with(self, **keys: Any) -> "Model":
        return from_data(self._data | keys, self._path, self._file_warnings, self._folder)

    def to_dict(self) -> dict[str, Any]:
        """A copy of the data, to change and pass to `Model(**data)`."""
        return self._data_in(None)

    def save(self, path: str | os.PathLike[str]) -> None:
        write_toml(Path(path), self._data_in(Path(path).parent))

    def _data_in(self, folder: Path | None) -> dict[str, Any]:
        """The data, naming its drawing or mesh as seen from `folder`, or in full."""
        data: dict[str, Any] = _plain(self._data)
        for table in FILE_TABLES:
            if table in data and (file := self._section.file):
                data[table]["file"] = relative_name(file, folder) if folder else str(file.resolve())
        return data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_dict() == other.to_dict()

    def __repr__(self) -> str:
        return f"<Model {self._section.title!r} of {len(self._section.blocks)} blocks>"


def load(path: str | os.PathLike[str]) -> Model:
    """Read a model file."""
    if Path(path).suffix.lower() in DRAWING_SUFFIXES:
        from ..geometry.dxf_file import read_dxf

        read_dxf(Path(path))  # it explains the formats that are not DXF
        raise InputError(
            Message(
                "{path}: This is a drawing, not a model. Run coldbridge import on it first.",
                path=str(path),
            )
        )
    warnings: list[str] = []
    return from_data(read_toml(Path(path), warnings), Path(path), warnings)


def from_data(
    keys: Mapping[str, Any], path: Path | None, warnings: list[str], folder: Path | None = None
) -> Model:
    """A model whose errors name `path`. Its files are beside that, or in `folder`."""
    model = Model.__new__(Model)
    model._read(keys, path, warnings, folder or (path.parent if path else Path()))
    return model


def _plain(value: Any) -> Any:
    """A deep copy made of what TOML can hold."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
