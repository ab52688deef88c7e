"""Text for people: English as a string, with its template kept so that it can be translated."""

from collections.abc import Sequence
from typing import Any, Self


class Message(str):
    """A filled `str.format` template. Users' text goes in the values, never in the template."""

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> Self:
        message = super().__new__(cls, template.format(**values))
        message.template = template
        message.values = values
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


def located(place: str, text: str) -> Message:
    """Put a file, key or variant in front of a message."""
    return Message("{place}: {text}", place=place, text=text)


def listed(parts: Sequence[Message]) -> Message:
    """One after another, with semicolons."""
    text = parts[0]
    for part in parts[1:]:
        text = Message("{first}; {second}", first=text, second=part)
    return text


def figure(value: float | None, form: str) -> str:
    """A number for a table, with the language's decimal mark; a dash for None."""
    return "–" if value is None else Message("{value:" + form + "}", value=value)
