"""Which row is the header, and what each of its columns holds."""

import difflib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

from mct1evo.data.sheet import MAX_HEADER_ROW, Cell, Sheet, Unusable, cell_name, quote, tidy
from mct1evo.data.units import plain_symbols, unit_factor, unknown_unit
from mct1evo.model.quantities import OBSERVABLES

LABELS = ("cell_line", "experiment", "replicate", "day")
NAMES = (*LABELS, *OBSERVABLES)
SURE_HEADER = 3  # a row with this many of our names is a header; a title can hold two

_SYNONYMS = {
    "replicate": "rep",
    "day": "days time timepoint hour hours minutes",
    "cells": "cellcount cellnumber numberofcells",
    "glucose": "glucoseconcentration",
    "lactate": "lactateconcentration",
    "mct1": "meanmct1 mct1mean",
}
_FRAGMENTS = {  # that suggest a misspelt or shortened name
    "cell_line": "line",
    "cells": "cell count",
    "glucose": "glc glu",
    "lactate": "lac",
    "mct1": "mct",
    "mct1_variance": "var",
}
_KNOWN = {name.replace("_", ""): name for name in NAMES} | {
    synonym: name for name, synonyms in _SYNONYMS.items() for synonym in synonyms.split()
}
_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_PER_VOLUME = re.compile(r"\S*(/|per )[mdcuµμ]?l\b.*", re.IGNORECASE)
_LONGEST_HEADER = 200


@dataclass(frozen=True)
class Column:
    index: int
    name: str  # one of NAMES, or the header of a further column without its unit
    unit: str = ""
    known: bool = False
    bare_time: bool = False  # the header says neither days nor hours


@dataclass(frozen=True)
class Vocabulary:
    """Our names for columns, and the user's from data.columns."""

    mapped: Mapping[str, str]

    def interpret(self, header: str, index: int = 0) -> Column:
        stem, unit, name = _parse(header)
        mapped = self.mapped_name(header)
        if mapped is None and name is None:
            return Column(index, stem, unit)
        if mapped and mapped != name:
            unit = unit or _trailing_unit(mapped, header)
        name = mapped or str(name)
        if name == "day" and not unit and _key(stem) in ("hour", "hours", "minutes"):
            unit = stem
        bare_time = not mapped and not unit and _key(stem).startswith("time")
        return Column(index, name, unit, known=True, bare_time=bare_time)

    def mapped_name(self, header: str) -> str | None:
        for name, theirs in self.mapped.items():
            if _key(tidy(theirs)) in (_key(header), _key(_parse(header)[0])):
                return name
        return None

    def count(self, cells: Iterable[Cell]) -> int:
        texts = {tidy(cell) for cell in cells if isinstance(cell, str)}
        columns = (self.interpret(text) for text in texts if len(text) < _LONGEST_HEADER)
        return len({column.name for column in columns if column.known})

    def find_header(self, sheet: Sheet, at_least: int) -> int | None:
        rows = sorted(sheet.rows)[:MAX_HEADER_ROW]
        return next((row for row in rows if self.count(sheet.rows[row].values()) >= at_least), None)


def join_units_row(sheet: Sheet, row: int, vocabulary: Vocabulary) -> None:
    """Move a row of units from just below the header into it."""
    headers, below = sheet.rows[row], sheet.rows.get(row + 1, {})
    if not below.keys() <= headers.keys() or not all(isinstance(c, str) for c in below.values()):
        return
    units = {index: str(cell).strip("()[]") for index, cell in below.items() if cell != "-"}
    names = {index: vocabulary.interpret(str(headers[index])).name for index in units}
    quantities = [index for index in units if names[index] in ("day", *OBSERVABLES)]
    if "experiment" in names.values() or any(units[index].isdigit() for index in quantities):
        return
    if any(unit_factor(names[index], units[index]) for index in quantities):
        for index, unit in units.items():
            if _parse(str(headers[index]))[1] != unit:
                headers[index] = f"{headers[index]} ({unit})"
        del sheet.rows[row + 1]


def read_header(sheet: Sheet, row: int, vocabulary: Vocabulary, notes: list[str]) -> list[Column]:
    headers: dict[int, str] = {}
    for index, cell in sorted(sheet.rows[row].items()):
        if isinstance(cell, Unusable):
            raise sheet.error(cell.cause, row, index)
        headers[index] = cell if isinstance(cell, str) else quote(cell)
    mapped = {index: vocabulary.mapped_name(header) for index, header in headers.items()}
    for name, theirs in vocabulary.mapped.items():
        if name not in mapped.values():
            raise sheet.error(f"no column {theirs!r}, which data.columns gives for {name}", row)

    columns = [vocabulary.interpret(header, index) for index, header in headers.items()]
    known: dict[str, Column] = {}
    for column in [column for column in columns if column.known]:
        name, index = column.name, column.index
        if name in vocabulary.mapped and not mapped[index]:
            notes.append(f"{sheet.place(row, index)}: passed over, as data.columns gives {name}")
            columns.remove(column)
        elif known.setdefault(name, column) is not column:
            first = cell_name(row, known[name].index)
            cause = f"a second column for {name}, after {first}; remove one or set data.columns"
            raise sheet.error(cause, row, index)
        elif column.unit and name not in LABELS[:3] and unit_factor(name, column.unit) is None:
            raise sheet.error(unknown_unit(name, column.unit), row, index)
    for name in LABELS[1:]:
        if name not in known:
            cause = f"no column {name!r}; add it, or give its header in data.columns"
            raise sheet.error(cause, row)
    for column in columns:
        for name in _FRAGMENTS:
            if not column.known and name not in known and _resembles(column.name, name):
                notes.append(
                    f"{sheet.place(row, column.index)}: {quote(column.name)} is not read as "
                    f"{name}; if it should be, say so in data.columns"
                )
    return columns


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    return re.sub(r"[^\w%#]|_", "", plain_symbols(text).casefold())


@lru_cache(maxsize=4096)
def _parse(header: str) -> tuple[str, str, str | None]:
    """The header without its unit, the unit, and our name for it."""
    unit = " ".join(_BRACKETS.findall(header)).strip()
    stem = tidy(_BRACKETS.sub(" ", header)).strip("_ ") or header
    if _key(header) in _KNOWN:  # such as "MCT1 (variance)" and "day(s)"
        return header, "", _KNOWN[_key(header)]
    if name := _KNOWN.get(_key(stem).strip("#")):
        return stem, unit, name
    for gap in re.finditer(r"[\s_,/]+", stem[:_LONGEST_HEADER]):  # such as "glucose_mM"
        start, rest = stem[: gap.start()], f"{stem[gap.end() :]} {unit}".strip()
        name = _KNOWN.get(_key(start))
        if name is None or name in LABELS[:3]:
            continue
        rest = f"/{rest}" if "/" in gap[0] else rest
        if unit_factor(name, rest) or _PER_VOLUME.fullmatch(rest):
            return start, rest, name
    return stem, unit, None


def _trailing_unit(name: str, header: str) -> str:
    """The unit of a mapped header without brackets, such as "Glc g/l" or "t_h"."""
    if name in LABELS[:3]:
        return ""
    starts = [0, *(gap.end() for gap in re.finditer(r"[\s_,]+", header))]
    endings = [header[start:] for start in starts]
    words = re.split(r"[\s_,]+", header) if name == "day" else []  # "hours after seeding"
    known = [unit for unit in endings + words if unit_factor(name, unit)]
    return next(iter(known + list(filter(_PER_VOLUME.fullmatch, endings))), "")


def _resembles(header: str, name: str) -> bool:
    key, ours = _key(header), _key(name)
    close = difflib.SequenceMatcher(None, key, ours).ratio() >= 0.75
    return close or any(part in key for part in _FRAGMENTS[name].split())
