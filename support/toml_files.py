"""Reading and writing TOML files."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .errors import InputError, errors_at
from .files import atomic_path
from .messages import Message
from .text import read_text

MAX_NESTING = 20


def read_toml(path: Path, warnings: list[str]) -> dict[str, Any]:
    text = read_text(path, warnings)
    with errors_at(str(path)):
        return parse_toml(text)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        data = tomllib.loads(text)
        _check_nesting(data, 0)
    except (ValueError, RecursionError) as error:
        raise InputError(_explain(text, error)) from error
    return data


def _check_nesting(value: Any, depth: int) -> None:
    if depth > MAX_NESTING:
        raise RecursionError
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            _check_nesting(item, depth + 1)


def _explain(text: str, error: Exception) -> Message:
    if isinstance(error, RecursionError):
        return Message(
            "lists are nested more than {limit} deep. Check the brackets.", limit=MAX_NESTING
        )
    lines = text.split("\n")
    found = re.search(r"\(at line (\d+)", str(error))
    number = int(found[1]) if found else len(text.rstrip().split("\n"))
    line = lines[number - 1].strip()[:120]
    value = line.partition("=")[2].partition("#")[0]
    if re.fullmatch(r"\s*[-+]?\d+,\d+\s*", value):
        remedy = Message(
            "Write a decimal point, not a comma: {fixed}", fixed=value.strip().replace(",", ".")
        )
    elif re.search("[“”«»„‘’−–\u00a0]", line):
        remedy = Message("Retype its typographic quotes, dashes or spaces as plain ones.")
    elif "\\" in value:
        remedy = Message("Write a path with / in place of \\.")
    elif not re.match(r"[\x00-\x7f]*$", line.partition("=")[0]):
        remedy = Message('Put a name that is not in Latin letters in quotes: "имя".')
    else:
        remedy = Message("Check its brackets and commas, and put text and arithmetic in quotes.")
    return Message(
        "line {number} is not valid TOML ({cause}): {line}\n{remedy}",
        number=number,
        cause=re.sub(r" \(at .*\)$", "", str(error)),
        line=line,
        remedy=remedy,
    )


def toml_text(data: Mapping[str, Any]) -> str:
    import tomli_w

    # tomli-w gives every number of a list a line of its own; coordinates read better in rows.
    def join(match: re.Match[str]) -> str:
        return (
            "[" + ", ".join(item.strip().removesuffix(",") for item in match[1].splitlines()) + "]"
        )

    return re.sub(r"\[\n((?: +[^ \[\]{\n].*,\n)+?) *\]", join, tomli_w.dumps(data))


def write_toml(path: Path, data: Mapping[str, Any]) -> None:
    with atomic_path(path) as temporary:
        temporary.write_text(toml_text(data), encoding="utf-8")
