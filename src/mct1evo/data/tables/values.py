"""Numbers as people type them."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from mct1evo.data.formats.sheet import Cell, Offer, Unusable, quote
from mct1evo.data.tables.units import plain_symbols, unit_factor, unknown_unit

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

    def __init__(self, cause: str, offers: Sequence[Offer] = ()) -> None:
        super().__init__(cause)
        self.offers = offers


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
            "set data.decimal to '.' or ','",
            [("decimal", mark) for mark in ".,"],
        )


def read_value(
    cell: Cell, name: str, units: Sequence[str], setting: str | None, style: NumberStyle
) -> float:
    """A filled cell in model units. `units` are those that the file states outside the cell."""
    number = _number(cell, name)
    factor = None
    if number.unit and unit_factor(name, number.unit) is None:
        cause = unknown_unit(name, number.unit)
        raise CellError(f"{quote(cell)} is not a number, or has an {cause}")
    for unit in (*units, number.unit):
        if unit and (own := unit_factor(name, unit)) is None:
            raise CellError(unknown_unit(name, unit))
        if unit and own:
            if factor and not math.isclose(own, factor):
                what = quote(cell) if unit == number.unit else f"the unit {unit!r}"
                raise CellError(f"{what} contradicts the unit {units[0]!r} of its column")
            if setting and not math.isclose(own, unit_factor(name, setting) or 1):
                raise CellError(
                    f"the file gives {name} in {unit!r}, but data.units says {setting!r}; "
                    "remove the one that is wrong"
                )
            factor = own
    return _finite(
        cell, style.choose(cell, number) * (factor or unit_factor(name, setting or "") or 1)
    )


def read_further(cell: Cell, name: str, unit: str, style: NumberStyle) -> float:
    """A cell of a column that the model does not use, in its own unit."""
    number = _number(cell, name)
    if number.unit not in ("", unit):
        raise CellError(f"{quote(cell)} is not a number")
    return _finite(cell, style.choose(cell, number))


def _number(cell: Cell, name: str) -> Number:
    if isinstance(cell, Unusable):
        raise CellError(cell.cause)
    if (number := parse_number(cell)) is None:
        raise CellError(f"{quote(cell)} is not a number; {name} needs one")
    return number


def _finite(cell: Cell, value: float) -> float:
    if not math.isfinite(value):
        raise CellError(f"{quote(cell)} is not a finite number")
    return rounded(value)


def rounded(value: float) -> float:
    """Rounding hides the last bit of a conversion, and adding zero the sign of -0."""
    return float(f"{value:.12g}") + 0.0
