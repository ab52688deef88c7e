"""Showing messages in the user's language. The catalogues are in the folder of that name."""

import re
import tomllib
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from .messages import Message

LANGUAGES = ("en", "ru")
_current = "en"


def use_language(language: str) -> None:
    """For this whole process. A worker process has to be told again."""
    global _current
    _current = language


def current_language() -> str:
    return _current


def translate(text: str, language: str | None = None) -> str:
    """A Message in the language, with its decimal mark. Any other text is the user's: it stays."""
    language = language or _current
    if language == "en" or not isinstance(text, Message):
        return text
    values = {
        name: translate(value, language) if isinstance(value, str) else value
        for name, value in text.values.items()
    }
    return _DecimalComma().vformat(
        catalogue(language).get(text.template, text.template), (), values
    )


@cache
def catalogue(language: str) -> dict[str, str]:
    entries: dict[str, str] = {}
    for path in sorted(Path(__file__).with_name(language).glob("*.toml")):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return entries


class _DecimalComma(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return re.sub(r"\.(?=\d)", ",", text) if isinstance(value, float) else text
