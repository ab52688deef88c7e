"""The table reader: finds named columns in a CSV, TSV or XLSX file, and reads their cells."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .errors import InputError, errors_at
from .messages import Message, located
from .numbers import decimal_mark, parse_number
from .sheets import UNCLOSED_QUOTE, Row, Sheet, Value, read_sheets

_HEADER_ROWS = 50  # how far down the header is looked for
_HEADER_COLUMNS = 256
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[.-][^\W\d]{3}|[^\W\d]{3}[.-]\d\d")
_WITH_UNIT = re.compile(r"(.*\d) ?((?:[^\W\d]|[°℃%])\D*)")


@dataclass(frozen=True)
class Column:
    """A column to look for. Case, spaces and punctuation do not count in names or units."""

    key: str
    names: tuple[str, ...] = ()  # other headings for it
    symbols: tuple[str, ...] = ()  # headings that may also follow a name: "Толщина δ"
    units: Mapping[str, float] = field(default_factory=dict)  # how many of each make the base unit
    required: bool = True


@dataclass(frozen=True)
class _Heading:
    column: Column
    index: int
    text: str
    unit: str


@dataclass(frozen=True)
class Record:
    """One row below the header. Its cells are asked for by the key of their column."""

    source: str
    row: int
    _cells: Mapping[str, Value]
    _headings: Mapping[str, _Heading]
    _decimal_marks: frozenset[str]

    def place(self, key: str) -> Message:
        return Message(
            "{source}, row {row}, column '{column}'",
            source=self.source,
            row=self.row,
            column=self._headings[key].text if key in self._headings else key,
        )

    def text(self, key: str) -> str:
        """The cell as text: "" if it is empty, or if the table lacks the column."""
        return _text(self._cells.get(key, ""))

    def number(self, key: str) -> float:
        """The cell in its column's base unit."""
        try:
            return self._number(key)
        except InputError as error:
            raise InputError(located(self.place(key), error.message)) from None

    def _number(self, key: str) -> float:
        value = self._cells.get(key, "")
        if value == "":
            raise InputError(Message("The cell is empty. Put a number in it."))
        heading = self._headings[key]
        units = heading.column.units
        per_base = _per_base(heading.column, heading.unit) or 1.0
        if isinstance(value, float) and math.isfinite(value):
            return value / per_base
        text = _text(value)
        if _DATE.fullmatch(text):
            raise InputError(
                Message(
                    "'{text}' is a date. Format the cell as a number and type it again.", text=text
                )
            )
        if text.startswith("="):
            raise InputError(
                Message("The formula has no saved result. Open the file in Excel and save it.")
            )
        digits, unit = _split_unit(text)
        if units and (own := _per_base(heading.column, unit)):
            if heading.unit and own != per_base:
                raise InputError(
                    Message("'{text}' and its heading differ in unit. Correct one.", text=text)
                )
            text, per_base = digits, own
        return parse_number(text, self._decimal_marks) / per_base


def read_table(path: Path, columns: Sequence[Column], warnings: list[str]) -> list[Record]:
    """The rows under the header that names `columns`. What is left out goes in `warnings`."""
    sheet, start = _find_header(path, columns, warnings)
    number, header = sheet.rows[start]
    body = [row for row in sheet.rows[start + 1 :] if row[1] != header]
    for row_number, cells in sheet.rows:
        if cells == (UNCLOSED_QUOTE,):
            cause = Message('A quotation mark (") is not closed. Close it or remove it.')
            raise InputError(located(_row_place(sheet, row_number), cause))
    with errors_at(_row_place(sheet, number)):
        found = _headings(header, columns)
        if body and (with_units := _with_unit_row(found, body[0][1])):
            found, body = with_units, body[1:]
        headings = _checked(found)
    body = _without_notes(sheet, body, warnings)
    if not body:
        cause = Message("There are no rows below the header. Add the data.")
        raise InputError(located(sheet.source, cause))
    _check_unused(sheet, header, body, {heading.index for heading in found}, warnings)
    rows = [
        (number, {key: cells[at.index] for key, at in headings.items() if at.index < len(cells)})
        for number, cells in body
    ]
    marks = frozenset(
        mark
        for _, cells in rows
        for key, value in cells.items()
        if headings[key].column.units
        and isinstance(value, str)
        and (mark := decimal_mark(_split_unit(value)[0]))
    )
    return [Record(sheet.source, number, cells, headings, marks) for number, cells in rows]


def _find_header(path: Path, columns: Sequence[Column], warnings: list[str]) -> tuple[Sheet, int]:
    """The first sheet, or delimiter, with a row that has every required heading."""
    required = [column.key for column in columns if column.required]
    missing, nearest = required, str(path)
    found: tuple[Sheet, int] | None = None
    for sheet in read_sheets(path, warnings):
        for index, (number, cells) in enumerate(sheet.rows[:_HEADER_ROWS]):
            keys = {heading.column.key for heading in _headings(cells, columns)}
            absent = [key for key in required if key not in keys]
            if keys and not absent:
                if sheet.delimiter:
                    return sheet, index
                if found:
                    note = Message("Only the first sheet with a table is read, so this is not.")
                    warnings.append(located(sheet.source, note))
                found = found or (sheet, index)
                break
            if len(absent) < len(missing):
                missing, nearest = absent, _row_place(sheet, number)
    if found:
        return found
    raise InputError(
        Message(
            "{place}: These columns were not found: {missing}. The table needs a header row "
            "with: {required}.",
            place=nearest,
            missing=", ".join(missing or [column.key for column in columns]),
            required=", ".join(required or [column.key for column in columns]),
        )
    )


def _headings(cells: Sequence[Value], columns: Sequence[Column]) -> list[_Heading]:
    by_name = {
        _squash(name + symbol): column
        for column in columns
        for name in (column.key, *column.names, "")
        for symbol in ("", *column.symbols)
        if name or symbol
    }
    found = []
    for index, text in enumerate(cells[:_HEADER_COLUMNS]):
        if not isinstance(text, str) or not 0 < len(text) < 200:
            continue
        # Any gap may be where the name ends and the unit begins.
        for end in [len(text), *(gap.start() for gap in re.finditer(r"[ _,(\[/]", text))]:
            column, unit = by_name.get(_squash(text[:end])), text[end:].strip(" _,/")
            if column and not _squash(unit):
                found.append(_Heading(column, index, text, ""))
            elif column and column.units:
                set_apart = text[end:].lstrip()[0] in ",([/"
                if set_apart or _per_base(column, unit):
                    found.append(_Heading(column, index, text, unit))
    # Of the readings of one cell, the one with the shortest unit has the longest name.
    found.sort(key=lambda heading: -len(heading.unit))
    return list({heading.index: heading for heading in found}.values())


def _with_unit_row(headings: list[_Heading], cells: Sequence[Value]) -> list[_Heading] | None:
    """The headings with their units, if `cells` is a row of units."""
    below = [_text(cells[at.index]) if at.index < len(cells) else "" for at in headings]
    pairs = list(zip(headings, below, strict=True))
    if any(re.search("[0-9]", unit) for unit in below) or not any(
        _per_base(at.column, unit) for at, unit in pairs
    ):
        return None
    if any(
        at.unit and _squash(unit) and _per_base(at.column, unit) != _per_base(at.column, at.unit)
        for at, unit in pairs
    ):
        raise InputError(Message("The headings and the row below differ in unit. Correct one."))
    return [
        _Heading(at.column, at.index, at.text, unit) if at.column.units and _squash(unit) else at
        for at, unit in pairs
    ]


def _checked(found: list[_Heading]) -> dict[str, _Heading]:
    headings: dict[str, _Heading] = {}
    for heading in found:
        column = heading.column
        if column.key in headings:
            raise InputError(
                Message(
                    "The columns '{first}' and '{second}' mean the same. Remove or rename one.",
                    first=headings[column.key].text,
                    second=heading.text,
                )
            )
        if heading.unit and not _per_base(column, heading.unit):
            raise InputError(
                Message(
                    "The unit '{unit}' of column '{column}' is not known. Use one of: {units}.",
                    unit=heading.unit,
                    column=heading.text,
                    units=", ".join(column.units),
                )
            )
        headings[column.key] = heading
    return headings


def _without_notes(sheet: Sheet, body: list[Row], warnings: list[str]) -> list[Row]:
    """Drop lines that start with "#" and hold nothing else, and lone remarks under the table."""
    kept: list[Row] = []
    notes = []
    for number, cells in reversed(body):
        first = _text(cells[0])
        alone = all(cell == "" for cell in cells[1:])
        if alone and (first.startswith("#") or (not kept and _is_remark(first))):
            note = Message("'{text}' was taken for a note and left out.", text=first[:60])
            notes.append(located(_row_place(sheet, number), note))
        else:
            kept.append((number, cells))
    warnings.extend(reversed(notes))
    return kept[::-1]


def _is_remark(text: str) -> bool:
    # A row of data written with another delimiter also arrives as one cell.
    return bool(re.search(r"[^\W\d]{2}", text)) and len(re.findall(r"[;,| ][-+]?\d", text)) < 3


def _check_unused(
    sheet: Sheet, header: Sequence[Value], body: list[Row], used: set[int], warnings: list[str]
) -> None:
    width = max(index for index, cell in enumerate(header) if cell != "") + 1
    unused: set[int] = set()
    for number, cells in body:
        filled = {index for index, cell in enumerate(cells) if cell != ""}
        if sheet.delimiter and max(filled) >= (width if sheet.delimiter == "," else len(header)):
            cause = Message(
                "The row has more cells than the header. Put quotes around a name or a "
                "decimal number that contains '{delimiter}', or give every column a heading.",
                delimiter=sheet.delimiter,
            )
            raise InputError(located(_row_place(sheet, number), cause))
        unused |= filled - used
    if unused:
        names = [(_text(header[i]) if i < width else "") or f"#{i + 1}" for i in sorted(unused)]
        note = Message("These columns are not used: {names}.", names=", ".join(names[:30]))
        warnings.append(located(sheet.source, note))


def _per_base(column: Column, unit: str) -> float | None:
    plain = _squash(unit)
    return next((n for name, n in column.units.items() if plain and _squash(name) == plain), None)


def _split_unit(text: str) -> tuple[str, str]:
    parts = _WITH_UNIT.fullmatch(text) if len(text) < 100 else None
    return (parts[1], parts[2]) if parts else (text, "")


def _squash(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text.replace("º", "")).casefold().replace("ё", "е")
    return re.sub(r'[^\w%"]|_', "", plain)


def _text(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def _row_place(sheet: Sheet, row: int) -> Message:
    return Message("{source}, row {row}", source=sheet.source, row=row)
