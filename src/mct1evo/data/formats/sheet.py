"""A grid of cells that can name its places: what workbooks and text tables have in common."""

import datetime
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from mct1evo.model.errors import InputError

MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 50_000
MAX_COLUMNS = 200
MAX_HEADER_ROW = 200  # counting filled rows

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_EXCEL_ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!"}


@dataclass(frozen=True)
class Unusable:
    """A cell that is neither a number nor text. It is an error only where it is needed."""

    cause: str
    shown: str
    failed_formula: bool = False
    time: datetime.datetime | datetime.time | datetime.timedelta | None = None


Cell = str | float | Unusable
Offer = tuple[str, Any]  # a key under `data`, and a value for it


class ReadingError(InputError):
    """With the settings that may settle it, to be tried before they are shown, and its cell."""

    def __init__(
        self,
        message: str,
        offers: Sequence[Offer] = (),
        cell: "tuple[Sheet, int, int] | None" = None,
    ) -> None:
        super().__init__(message)
        self.offers, self.cell = offers, cell


class LayoutChangedError(ReadingError):
    """The sheets or headers are not those that a description was written for."""


@dataclass
class Sheet:
    """Only filled cells are kept. Rows and columns count from 1."""

    file: str
    name: str | None = None  # None for a text table
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merged: list[tuple[range, range]] = field(default_factory=list)  # rows, columns
    # For text tables only:
    delimiter: str | None = None
    lines: dict[int, int] = field(default_factory=dict)  # a quoted field can span lines
    widths: dict[int, int] = field(default_factory=dict)  # fields in a row, empty ones included
    turned: bool = False  # rows and columns are swapped; places are still those of the file

    def transposed(self, most_rows: int = 20 * MAX_ROWS) -> "Sheet":
        sheet = Sheet(self.file, self.name, delimiter=self.delimiter, lines=self.lines, turned=True)
        sheet.merged = [(columns, rows) for rows, columns in self.merged]
        for row, cells in self.rows.items():
            for column, cell in cells.items() if row <= most_rows else ():
                sheet.rows.setdefault(column, {})[row] = cell
        return sheet

    def put(self, row: int, column: int, cell: Cell) -> None:
        if isinstance(cell, str):
            cell = tidy(cell)
            if not cell:
                return
            if cell in _EXCEL_ERRORS:
                cell = excel_error(cell)
        if column > MAX_COLUMNS:
            raise self._too_large(f"{MAX_COLUMNS} columns", row, column)
        self.rows.setdefault(row, {})[column] = cell
        self.check_row_count(len(self.rows))

    def check_row_count(self, count: int) -> None:
        if count > MAX_ROWS:
            raise self._too_large(f"{MAX_ROWS:,} rows")

    def _too_large(
        self, limit: str, row: int | None = None, column: int | None = None
    ) -> InputError:
        hint = "; if the data are on another sheet, set data.sheet" if self.name else ""
        return self.error(f"more than the limit of {limit}{hint}", row, column)

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [self.file] if self.name is None else [self.file, f"sheet {self.name!r}"]
        if self.turned:
            row, column = column or min(self.rows.get(row or 0, ()), default=None), row
        if row is not None:
            if row in self.lines:
                parts.append(f"line {self.lines[row]}")
            if column is not None:
                parts.append(f"cell {_cell_name(row, column)}")
            elif row not in self.lines:
                parts.append(f"row {row}")
        return ", ".join(parts)

    def cell_name(self, row: int, column: int) -> str:
        return _cell_name(column, row) if self.turned else _cell_name(row, column)

    def error(
        self,
        cause: str,
        row: int | None = None,
        column: int | None = None,
        offers: Sequence[Offer] = (),
    ) -> ReadingError:
        cell = (self, row, column) if row and column else None
        return ReadingError(f"{self.place(row, column)}: {cause}", offers, cell)


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def column_number(letters: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters, 0)


def _cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def excel_error(code: str) -> Unusable:
    return Unusable(
        f"the cell holds the Excel error {code}; mend or empty it", code, failed_formula=True
    )


def tidy(text: str) -> str:
    """Remove the differences that nobody can see in a spreadsheet."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return cell.shown if isinstance(cell, Unusable) else f"{cell:.12g}"


def quote(cell: Cell) -> str:
    """A cell as a message shows it: short, and on one line."""
    if isinstance(cell, str):
        return repr(cell if len(cell) <= 60 else cell[:57] + "...")
    return as_text(cell)
