"""A warning or an error for the page: its text, and the places on the drawing that it names."""

import re
from collections.abc import Iterator
from typing import Any

from ..support.language import translate
from ..support.messages import Message


def notice(text: str) -> dict[str, Any]:
    places, blocks = [], []
    for part in _parts(text):
        if isinstance(part, Message) and {"x", "y"} <= part.values.keys():
            places.append([part.values["x"], part.values["y"]])
        elif found := re.match(r"blocks\[(\d+)\]", part):
            blocks.append(int(found[1]) - 1)
    # A later place is context, such as the body's extent.
    return {"text": translate(text), "place": next(iter(places), None), "blocks": blocks[:1]}


def _parts(text: str) -> Iterator[str]:
    yield text
    for value in text.values.values() if isinstance(text, Message) else ():
        if isinstance(value, str):
            yield from _parts(value)
