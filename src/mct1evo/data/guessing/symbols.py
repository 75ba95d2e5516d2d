"""A header of two rows, one of names and one of their symbols: "Glucose (mM)" over "S"."""

import re
from dataclasses import replace
from itertools import takewhile

from mct1evo.data.formats.sheet import Cell, Sheet, as_text
from mct1evo.data.guessing.names import Vocabulary, key, qualifiers, split_unit
from mct1evo.data.tables.dates import is_time
from mct1evo.data.tables.description import LABELS, MEASURED
from mct1evo.data.tables.units import looks_like_unit, unit_factor

_MOST_TEXT_ROWS = 1000
_SYMBOL = re.compile(r"[^\W\d_]{1,3}(?:\d|[_ ]\w{1,6})?|(?i:substrate|product|biomass)")


def without_symbols(sheet: Sheet, vocabulary: Vocabulary) -> Sheet:
    """The sheet with each such pair as one row. Of a symbol, only a unit beside it is kept."""
    texts = [
        row for row, cells in sorted(sheet.rows.items()) if not any(map(is_time, cells.values()))
    ]
    texts, rows = texts[:_MOST_TEXT_ROWS], dict(sheet.rows)
    for upper in texts:
        for lower in takewhile(texts.__contains__, (upper + 1, upper + 2)):  # units may be between
            if {upper, lower} <= rows.keys():
                pair = sorted((rows[upper], rows[lower]), key=lambda row: -_length(row, vocabulary))
                fits = lower == upper + 1 or pair[0] is rows[upper]
                if header := fits and _merged(pair[0], pair[1], vocabulary):
                    del rows[upper], rows[lower]
                    rows[lower if lower == upper + 1 and lower + 1 in texts else upper] = header
    return replace(sheet, rows=rows)


def _length(cells: dict[int, Cell], vocabulary: Vocabulary) -> int:
    return sum(len(str(cell)) for cell in cells.values() if vocabulary.name_of(cell) in MEASURED)


def _merged(
    names: dict[int, Cell], symbols: dict[int, Cell], vocabulary: Vocabulary
) -> dict[int, Cell]:
    meant = {index: vocabulary.name_of(cell) for index, cell in names.items()}
    own_headers = (
        len(symbols) > 1 and symbols.keys() <= names.keys() and len({*names.values()}) == len(names)
    )
    if not (own_headers and "day" in meant.values() and {*meant.values()} & {*MEASURED}):
        return {}
    header, shown = dict(names), False
    for index, cell in symbols.items():
        text, name, upper = as_text(cell), meant[index], as_text(names[index])
        if not name:  # then the other row may know better
            other = vocabulary.name_of(cell)
            is_named = other in {*LABELS[:3], *MEASURED} - {*meant.values()}
            header[index] = cell if is_named else f"{upper} {_bracketed(text)}".strip()
        elif name in (*MEASURED, "day"):
            if (unit := _unit_of(text, name, vocabulary.interpret(upper).unit, vocabulary)) is None:
                return {}
            shown |= key(unit) != key(text)
            own = unit_factor(name, vocabulary.interpret(upper).unit)
            header[index] = (
                f"{upper} ({unit})" if unit and unit_factor(name, unit) != own else upper
            )
    return header if shown else {}


def _bracketed(text: str) -> str:
    return f"({unit})" if (unit := split_unit(text)[1]) else ""


def _unit_of(text: str, name: str, stated: str, vocabulary: Vocabulary) -> str | None:
    """What a cell under or over a name says of the unit. None if it is neither symbol nor unit."""
    stem, unit = split_unit(text)
    is_letter = len(text) == 1 and name != "day"  # M and N are units too
    if is_letter and (stated or text == "N" or (text != "k" and name.startswith("mct1"))):
        return ""
    if unit_factor(name, text.strip("()[]")):
        return text.strip("()[]")
    if unit and (stem == text or vocabulary.name_of(unit) == name):  # [Glc], c(Glc)
        stem, unit = unit, ""
    if (
        not unit
        and (found := re.fullmatch(r"(\w+) ?[/,] ?(.+)", stem))
        and unit_factor(name, found[2])
    ):
        stem, unit = found[1], found[2]
    meaning = vocabulary.interpret(stem)
    if meaning.name == name and not (meaning.rest or meaning.statistic or meaning.replicate):
        told_apart = name == "cells" and not re.match(r"(?i)v|x|cell", stem)  # total, or live
        return None if told_apart else unit or meaning.unit
    more = qualifiers(stem, name)
    is_unit = looks_like_unit(stem) and not re.fullmatch("[A-Zx]", stem)
    if not _SYMBOL.fullmatch(stem) or is_unit or meaning.name or (more.statistic and stem != "N"):
        return None
    return unit or more.unit * (" " in stem or "_" in stem)
