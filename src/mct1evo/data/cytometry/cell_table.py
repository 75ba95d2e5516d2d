"""The events of a text table with a row for each cell, as FlowJo and image analysis export it."""

import csv
import io
import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from mct1evo.data.cytometry.fcs import FcsError
from mct1evo.data.formats.sheet import quote, tidy
from mct1evo.data.formats.text import decode
from mct1evo.data.tables.values import (
    CellError,
    NumberStyle,
    is_missing,
    is_plain_number,
    parse_number,
)
from mct1evo.model.errors import InputError
from mct1evo.model.parameters import Array


@dataclass(frozen=True)
class CellTable:
    """Answers as a dataset of an FCS file does. Its values are taken as linear."""

    names: list[str]
    stains: list[str]
    rows: list[list[str]]
    delimiter: str
    keywords: dict[str, str] = field(default_factory=dict)

    def of(self, channel: int, suffix: str) -> str:
        return ""

    def top(self, channel: int) -> float:
        return math.inf

    def scale(self, channel: int) -> list[str]:
        return ["taken as linear"]

    def stored(self, channel: int) -> Array:
        return self.linear(channel)

    def linear(self, channel: int) -> Array:
        cells = [row[channel] if channel < len(row) else "" for row in self.rows]
        if self.delimiter == ",":
            with suppress(ValueError):
                return np.array(cells, float)
        cells = list(map(tidy, cells))
        style = NumberStyle.of(cells, None, self.delimiter)
        try:
            return np.array([_value(cell, style) for cell in cells])
        except CellError as error:
            cause = str(error).replace("set data.decimal to '.' or ','", "export it with commas")
            raise FcsError(f"in its column {self.names[channel]!r}, {cause}") from None


def _value(cell: str, style: NumberStyle) -> float:
    if is_missing(cell):
        return math.nan
    if (number := parse_number(cell)) is None or number.unit:
        raise CellError(f"{quote(cell)} is not a number")
    return style.choose(cell, number)


def read_cell_table(content: bytes) -> CellTable:
    try:
        text = decode("it", content, None, []).lstrip("\ufeff").rstrip()
        last = text[-10_000:].splitlines()[-1:] or [""]
        delimiter = next((mark for mark in "\t;" if mark in last[0]), ",")
        records = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter)
        rows = [row for row in records if any(row)]
    except (InputError, csv.Error):
        raise FcsError("neither an FCS file nor a text table") from None
    # Lines about the instrument may stand above the header.
    width = len(rows[-1]) if rows else 0
    numeric = (
        n
        for n, row in enumerate(rows)
        if len(row) >= width and any(is_plain_number(tidy(cell)) for cell in row)
    )
    if not (first := next(numeric, 0)):
        raise FcsError("it needs a header with the channels' names, and a row for each cell")
    headers = [tidy(header).partition(" :: ") for header in rows[first - 1]]
    if any(any(row[len(headers) :]) for row in rows[first:]):
        raise FcsError("a row has more fields than the header; are there decimal commas?")
    return CellTable([h[0] for h in headers], [h[2] for h in headers], rows[first:], delimiter)
