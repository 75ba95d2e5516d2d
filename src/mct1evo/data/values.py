"""Numbers as people type them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from mct1evo.data.headers import Column
from mct1evo.data.sheet import Cell, Unusable, quote
from mct1evo.data.units import plain_symbols, unit_factor, unknown_unit

_MISSING = {"", "-", "--", "---", "na", "n/a", "nd", "n/d", "nan", "null", "notmeasured"}
_NUMBER = re.compile(
    r"(?P<prefix>(?:day|d)[ _]?)?(?P<sign>[+-]?)(?P<digits>[.,]?\d(?:[\d.,' ]*[\d.,])?)"
    r"(?:(?:e| ?[x*] ?10\^)(?P<power>[+-]?\d+))? ?(?P<unit>%|[^\W\d][^\d]*)?",
    re.IGNORECASE,
)
_DIGITS = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*)(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d*)?"),
}


class CellError(ValueError):
    """The cause alone; the caller adds the place."""


@dataclass(frozen=True)
class Number:
    by_mark: dict[str, float]  # its value under each decimal mark that fits the text
    unit: str = ""


def is_missing(cell: Cell | None) -> bool:
    if isinstance(cell, str):
        return plain_symbols(cell).casefold().replace(".", "").replace(" ", "") in _MISSING
    return cell is None


@lru_cache(maxsize=65536)
def parse_number(cell: Cell | None) -> Number | None:
    if isinstance(cell, float):
        return Number(dict.fromkeys(_DIGITS, cell))
    found = isinstance(cell, str) and len(cell) < 60 and _NUMBER.fullmatch(plain_symbols(cell))
    if not found or (found["prefix"] and found["unit"]):
        return None
    by_mark = {}
    for mark, pattern in _DIGITS.items():
        if pattern.fullmatch(found["digits"]):
            digits = re.sub(rf"[^\d{mark}]", "", found["digits"]).replace(mark, ".")
            by_mark[mark] = float(f"{found['sign']}{digits}e{found['power'] or 0}")
    unit = "day" if found["prefix"] else found["unit"] or ""
    return Number(by_mark, unit) if by_mark else None


def is_plain_number(cell: Cell | None) -> bool:
    """False for the likes of "D3" and "2nd try", which are text in a column that we do not know."""
    number = parse_number(cell)
    return number is not None and number.unit in ("", "%")


@dataclass(frozen=True)
class NumberStyle:
    """What is known of a file's decimal mark."""

    setting: str | None
    seen: frozenset[str]
    comma_separated: bool

    @classmethod
    def of(cls, cells: Iterable[Cell], setting: str | None, delimiter: str | None) -> "NumberStyle":
        numbers = (parse_number(cell) for cell in cells if isinstance(cell, str))
        marks = (n.by_mark for n in numbers if n and len(n.by_mark) == 1 and n.unit != "%")
        return cls(setting, frozenset(mark for only in marks for mark in only), delimiter == ",")

    def choose(self, cell: Cell, number: Number) -> float:
        values = set(number.by_mark.values())
        if self.setting in number.by_mark:
            return number.by_mark[self.setting]
        if self.setting and number.unit != "%":
            raise CellError(f"{quote(cell)} is not a number when data.decimal is {self.setting!r}")
        if len(values) == 1:
            return values.pop()
        if len(self.seen) == 1:
            return number.by_mark[min(self.seen)]
        if not self.seen and self.comma_separated and "," not in str(cell):
            return number.by_mark["."]
        raise CellError(
            f"{quote(cell)} is ambiguous: {min(values):.12g} or {max(values):.12g}; "
            "set data.decimal to '.' or ','"
        )


def read_value(cell: Cell, column: Column, style: NumberStyle) -> float:
    """A filled cell in model units."""
    if isinstance(cell, Unusable):
        raise CellError(cell.cause)
    number = parse_number(cell)
    if number is None:
        raise CellError(f"{quote(cell)} is not a number; {column.name} needs one")
    value = style.choose(cell, number) * _factor(cell, number.unit, column)
    if not math.isfinite(value):
        raise CellError(f"{quote(cell)} is not a finite number")
    if column.known and value < 0:
        raise CellError(f"{column.name} cannot be negative, but is {quote(cell)}")
    if column.name == "cells" and value == 0:
        raise CellError("the cell count is zero; leave it empty if nothing was counted")
    # Rounding hides the last bit of a conversion, and adding zero the sign of -0.
    return float(f"{value:.12g}") + 0.0


def _factor(cell: Cell, unit: str, column: Column) -> float:
    if not column.known:
        if unit not in ("", column.unit):
            raise CellError(f"{quote(cell)} is not a number; {column.name} needs one")
        return 1.0
    if column.bare_time and not unit:
        raise CellError("the time has no unit; head the column 'day' or 'time (h)'")
    factors = {unit_factor(column.name, given) for given in (unit, column.unit) if given} or {1.0}
    if None in factors:
        raise CellError(
            f"{quote(cell)} is not a number, or has an {unknown_unit(column.name, unit)}"
        )
    if len(factors) > 1:
        raise CellError(f"{quote(cell)} contradicts the unit {column.unit!r} in the header")
    return factors.pop() or 1.0
