"""The table reader: finds named columns in a CSV, TSV or XLSX file, and reads their cells."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .errors import InputError, errors_at
from .messages import Message, located
from .numbers import decimal_mark, parse_number
from .sheets import UNCLOSED_QUOTE, Row, Sheet, Value, cell_at, is_figure, read_sheets, transposed

_HEADER_ROWS = 50  # how far down the header is looked for
_HEADER_COLUMNS = 256
_LABEL_COLUMNS = 4  # in a transposed table: ordinal, name, symbol and unit
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[.-][^\W\d]{3}|[^\W\d]{3}[.-]\d\d")
_WITH_UNIT = re.compile(r"(.*\d) ?((?:[^\W\d]|[°℃%])\D*)")


class MissingColumnsError(InputError):
    """The file is readable, but has no table with the required columns."""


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
    was_row: tuple[int, ...] = ()  # as in Sheet; `row` is then the number of a column

    def place(self, key: str) -> Message:
        if self.was_row and key in self._headings:
            return Message(
                "{source}, row {row} '{name}', column {number}",
                source=self.source,
                row=self.was_row[self._headings[key].index],
                name=self._headings[key].text,
                number=self.row,
            )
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
            return self.unplaced_number(key)
        except InputError as error:
            raise InputError(located(self.place(key), error.message)) from None

    def unplaced_number(self, key: str) -> float:
        """Its complaints leave the place to the caller."""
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


def read_table(
    path: Path, columns: Sequence[Column], warnings: list[str], either_way: bool = False
) -> list[Record]:
    """The rows under the header that names `columns`. What is left out goes in `warnings`.

    With `either_way` the names may also run down the side, with a record in each column.
    """
    sheet, start = _find_header(path, columns, warnings, either_way)
    number, header = sheet.rows[start]
    body = [row for row in sheet.rows[start + 1 :] if row[1] != header]
    for row_number, cells in sheet.rows:
        if cells == (UNCLOSED_QUOTE,):
            raise _unclosed(sheet, row_number)
    with errors_at(sheet.place(number)):
        found = _headings(header, columns)
        if body and (with_units := _with_unit_row(found, body[0][1])):
            found, body = with_units, body[1:]
        headings = _checked(found)
    if not sheet.was_row:
        body = _without_notes(sheet, body, warnings)
    if not body:
        cause = Message("There are no rows below the header. Add the data.")
        if sheet.was_row:
            cause = Message("There are no numbers beside the names. Add the data.")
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
    return [
        Record(sheet.source, number, cells, headings, marks, sheet.was_row)
        for number, cells in rows
    ]


def _layouts(sheet: Sheet, columns: Sequence[Column]) -> Iterator[Sheet]:
    """The sheet, and then the sheet transposed, if it has names down its side."""
    yield sheet
    quantities = [column for column in columns if column.units]
    named = {
        number: min(found, key=lambda heading: heading.index)
        for number, cells in sheet.rows[:_HEADER_ROWS]
        if len(cells) > 1 and (found := _headings(cells[:_LABEL_COLUMNS], quantities))
    }
    if len(named) < 2:
        return

    def is_label(cells: Sequence[Value]) -> bool:
        """Names and symbols. Units stay, to become the row of units."""
        pairs = list(zip(named.values(), cells, strict=True))
        same = sum(
            any(h.column is at.column for h in _headings([cell], columns)) for at, cell in pairs
        )
        units = sum(bool(_per_base(at.column, _text(cell))) for at, cell in pairs)
        return same > units and not any(map(is_figure, cells))

    above = [cells for number, cells in sheet.rows if number < min(named)]
    for number, cells in sheet.rows:
        # Otherwise the two halves of a decimal number would pass for two records.
        headed = sheet.delimiter == "," and above and len(above[-1]) > 2
        if headed and number in named and any(cell != "" for cell in cells[len(above[-1]) :]):
            raise _too_wide(sheet, number)
        if cells == (UNCLOSED_QUOTE,) and len(named) > 2:
            raise _unclosed(sheet, number)
    yield transposed(sheet, {number: at.text for number, at in named.items()}, is_label)


def _find_header(
    path: Path, columns: Sequence[Column], warnings: list[str], either_way: bool
) -> tuple[Sheet, int]:
    """The first sheet, or delimiter, with a row that has every required heading."""
    required = [column.key for column in columns if column.required]
    missing, nearest = required, str(path)
    found: tuple[Sheet, int] | None = None
    sheets = read_sheets(path, warnings)
    if either_way:
        sheets = (layout for sheet in sheets for layout in _layouts(sheet, columns))
    for sheet in sheets:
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
                missing, nearest = absent, sheet.place(number)
    if found:
        return found
    raise MissingColumnsError(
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
    below = [_text(cell_at(cells, at.index)) for at in headings]
    pairs = list(zip(headings, below, strict=True))
    if any(
        re.search("[0-9]", unit) and not _per_base(at.column, unit) for at, unit in pairs
    ) or not any(_per_base(at.column, unit) for at, unit in pairs):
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
            notes.append(located(sheet.place(number), note))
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
        if (
            sheet.delimiter
            and not sheet.was_row
            and max(filled) >= (width if sheet.delimiter == "," else len(header))
        ):
            raise _too_wide(sheet, number)
        unused |= filled - used
    if unused:
        names = [(_text(header[i]) if i < width else "") or f"#{i + 1}" for i in sorted(unused)]
        note = Message("These columns are not used: {names}.", names=", ".join(names[:30]))
        if sheet.was_row:
            note = Message("These rows are not used: {names}.", **note.values)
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


def _unclosed(sheet: Sheet, row: int) -> InputError:
    cause = Message('A quotation mark (") is not closed. Close it or remove it.')
    return InputError(located(sheet.place(row), cause))


def _too_wide(sheet: Sheet, row: int) -> InputError:
    cause = Message(
        "The row has more cells than the header. Put quotes around a name or a "
        "decimal number that contains '{delimiter}', or give every column a heading.",
        delimiter=sheet.delimiter,
    )
    return InputError(located(sheet.place(row), cause))
