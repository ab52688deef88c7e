"""A warning or an error for the page: its text, and the places on the drawing that it names."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from ..support.language import LANGUAGES, translate
from ..support.messages import Message
from .wording import for_the_page


def notice(text: str, reword: Callable[[str], str] = for_the_page) -> dict[str, Any]:
    """In every language, since the page keeps the notes on a file for as long as the work."""
    places, blocks = [], []
    for part in _parts(text):
        if isinstance(part, Message) and {"x", "y"} <= part.values.keys():
            places.append([part.values["x"], part.values["y"]])
        elif found := re.match(r"blocks\[(\d+)\]", part):
            blocks.append(int(found[1]) - 1)
    text = reword(text)
    return {
        "text": translate(text),
        "texts": {language: translate(text, language) for language in LANGUAGES},
        "place": next(iter(places), None),  # a later one is context, such as the body's extent
        "blocks": blocks[:1],
    }


def _parts(text: str) -> Iterator[str]:
    yield text
    for value in text.values.values() if isinstance(text, Message) else ():
        if isinstance(value, str):
            yield from _parts(value)
