"""What each column of a table may hold, by the words above it."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mct1evo.data.formats.sheet import Cell
from mct1evo.data.guessing.layout import Region
from mct1evo.data.guessing.names import (
    WELL,
    Meaning,
    Rank,
    Vocabulary,
    key,
    meaning_as,
    meaning_of,
    qualifiers,
    split_unit,
)
from mct1evo.data.tables.description import LABELS, MEASURED, SPREADS
from mct1evo.data.tables.units import looks_like_unit, unit_factor
from mct1evo.data.tables.values import is_missing, is_plain_number

_QUANTITIES = (*MEASURED, "day", "cytometry")
_PER = ("h", "d", "day", "cell", "cells")  # after a unit, they make it a rate
# What an instrument writes beside its readings.
_NO_CULTURE = re.compile(
    r"(?i)(cycle|frame|scan|image|index|row|no|nr|#|t ?°|temp(erature)?|oxygen|co2|ph)"
    r"[\W\d]*(n[or]|number|c)?\W*|\w*(time|elapsed|duration)\W*"
)
_ORDINARY = re.compile(
    r"[^\W\d]{5,}|pre|post|feed|live|cell|raw|net|free|out|end|at|on|for|to"
    r"|sup|med|ext|exp|tot|meas|off|line|lab|kit|ysi|hplc|nmr|nova|flex|real|true|corr"
)


@dataclass(frozen=True)
class Column:
    """A column; in a long table, the rows of a column that belong to one variable."""

    index: int
    header: str  # all its words, for messages and for data.columns
    name: str  # one of NAMES, or the header of a further column without its unit
    unit: str = ""
    rank: Rank = Rank.NONE
    doubt: str = ""  # words that may be a unit that we do not know
    replicate: str = ""
    bare_replicate: bool = False
    unheaded: bool = False  # has only the header that spans it from the left
    group: str = ""  # words that are not about the quantity, such as "Control"
    free: bool = False  # those words stand under the quantity, where any heading could
    day: float | None = None
    statistic: str = ""
    rows: frozenset[int] | None = None
    variable: int = 0  # the index of the column that names those rows' quantity
    unit_index: int | None = None  # of the column that gives each row's unit
    own: str = ""  # the header without the rows above it

    @property
    def known(self) -> bool:
        return self.rank < Rank.NONE

    def as_further(self) -> "Column":
        name, unit = split_unit(self.own or self.header)
        plain = Column(self.index, self.header, name, unit, own=self.own)
        return replace(plain, rows=self.rows, variable=self.variable)


def filled(region: Region, column: Column) -> Iterator[tuple[int, Cell]]:
    for row in region.body if column.rows is None else sorted(column.rows):
        cell = region.sheet.rows[row].get(column.index)
        if cell is not None and not is_missing(cell):
            yield row, cell


def read_columns(region: Region, vocabulary: Vocabulary) -> list[Column]:
    """Every column with a header. Several may claim one name."""
    words = _header_words(region, vocabulary)
    columns = [_interpret(index, *parts, vocabulary) for index, parts in words.items()]
    columns = _pick_by_setting(columns, vocabulary)
    titled = [vocabulary.interpret(title) for title in region.titles]
    # If data.columns names the title, a column headed "5 mM glucose" is a condition.
    named = {m.name for m in titled if m.rank <= Rank.SETTING_STEM and m.name in MEASURED}
    if named and not any(c.name in MEASURED and c.rank <= Rank.SETTING_STEM for c in columns):
        others = [c for c in columns if c.name in {*MEASURED} - named]
        columns = [
            c.as_further() if c in others and (region.title or c.bare_replicate) else c
            for c in columns
        ]
    if not any(c.name in MEASURED and c.rank <= Rank.USUAL for c in columns):
        # A header that is typed again is a condition, whatever it looks like: "5 mM", "KO 1".
        own = [c for c in columns if c.index in region.cells(region.header) and not c.known]
        typed = Counter(column.header for column in own if _is_full(region, column.index))
        again = any(
            n > 1 and (qualifiers(text, "glucose").rest or re.match(r"\d.*\D", text))
            for text, n in typed.items()
        )
        columns = _long_columns(region, columns, words, vocabulary) or [
            _under_title(region, column, *words[column.index], vocabulary, again)
            for column in columns
        ]
    spellings = {column.group.casefold(): column.group for column in reversed(columns)}
    columns = [replace(column, group=spellings[column.group.casefold()]) for column in columns]
    if any(column.name == "day" for column in columns):
        columns = _as_wells(columns, words)
    headers = region.cells(region.header)
    headed = {*headers, *(index for row in region.below for index in region.cells(row))}
    return [replace(column, unheaded=column.index not in headed) for column in columns]


Words = dict[int, tuple[list[str], list[str]]]  # of each column: above the header, and from it down


def _as_wells(columns: list[Column], words: Words) -> list[Column]:
    """B2, C2 and D2 are the wells of a plate, but G5 and G25 are media."""
    lowest = {c: words[c.index][1][-1] for c in columns if c.known and c.name in MEASURED}
    wells = {c: found for c, text in lowest.items() if (found := WELL.fullmatch(text))}
    letters, numbers = {w[1].upper() for w in wells.values()}, {int(w[2]) for w in wells.values()}
    in_a_row = len(numbers) > 1 and max(numbers) - min(numbers) < len(numbers) and letters != {"N"}
    if len(letters) < 2 and not in_a_row:
        return columns

    def as_well(column: Column, well: re.Match[str]) -> Column:
        group, name = column.group.removesuffix(well[0]).strip(), (well[1] + well[2]).upper()
        scale = "" if key(column.unit) == key(name) else column.unit  # E6
        return replace(
            column, replicate=name, group=group, unit=scale, day=None, free=False, doubt=""
        )

    return [as_well(column, wells[column]) if column in wells else column for column in columns]


def _header_words(region: Region, vocabulary: Vocabulary) -> Words:
    """A header reaches over the blank cells to its right, as a merged one does."""
    headers = region.cells(region.header)
    lowest = {*headers, *(index for row in region.below for index in region.cells(row))}
    indices = set(lowest)
    if "replicate" not in map(vocabulary.name_of, headers.values()):
        for index in sorted(region.indices):
            if index - 1 in indices and index not in indices and _is_full(region, index):
                indices.add(index)
    words: Words = {index: ([], []) for index in sorted(indices)}
    breaks: set[int] = set()
    for row in (*region.above, region.header, *region.below):
        merged = {c.start: c.stop for rows, c in region.sheet.merged if row == rows.start}
        text, stop = "", math.inf
        for index in range(1, max(indices) + 1):
            if index in region.cells(row):
                text, stop = region.text(row, index), merged.get(index, math.inf)
                breaks.add(index)
                is_unit = any(unit_factor(name, text.strip("()[]")) for name in ("glucose", "day"))
                is_label = row == region.header and vocabulary.name_of(text) in LABELS
                if (is_unit and index not in merged and index + 1 in headers) or is_label:
                    stop = index + 1
            elif (
                index >= stop
                or (index in breaks and row >= region.header)
                or (row > region.header and index in headers)
            ):
                text = ""
            if index in words and key(text):
                words[index][row >= region.header].append(text)
        breaks = breaks if row >= region.header else set()
    return {index: parts for index, parts in words.items() if parts[1]}


def _is_full(region: Region, index: int) -> bool:
    numbers = sum(is_plain_number(region.sheet.rows[row].get(index)) for row in region.body)
    return 2 * numbers >= len(region.body)


def _interpret(index: int, above: list[str], own: list[str], vocabulary: Vocabulary) -> Column:
    """The lowest words that name something say what the column is. The others qualify it."""
    parts = above + own
    lower = [f"({part.strip('()[]')})" for part in own[1:] if f"({part})" not in own[0]]
    further = Column(index, " ".join(parts), "", own=" ".join([own[0], *lower])).as_further()
    for name, theirs in vocabulary.mapped if len(parts) > 1 else ():
        if key(theirs) == key(further.header) or (lower and key(theirs) == key(further.own)):
            named = next((part for part in parts if meaning_of(part).name == name), own[0])
            others = [part for part in parts if part is not named]
            return _qualified(further, meaning_as(named, name, Rank.SETTING), others, [])
    for position in range(1, len(parts)):  # "MCT1" over "SD" is one name
        upper, joined = (
            vocabulary.interpret(" ".join(parts[position - 1 : end]))
            for end in (position, position + 1)
        )
        is_spread = upper.name == "mct1" and joined.name in (*SPREADS, "mct1_variance")
        is_kind = upper.name == "cells" and key(parts[position]) in ("viable", "live", "total")
        if (is_spread or is_kind) and not joined.rest:
            return _qualified(further, joined, parts[: position - 1], parts[position + 1 :])
    for position, part in reversed(list(enumerate(parts))):
        meaning, is_above = vocabulary.interpret(part), position < len(above)
        higher = filter(None, map(vocabulary.name_of, parts[:position]))
        is_unit = any(unit_factor(name, part.strip("()[]")) for name in higher)
        is_label = meaning.name in (*LABELS, "unit") and position != len(above)
        if meaning.name in (None, "value") or is_unit or is_label:
            continue
        column = _qualified(further, meaning, parts[:position], parts[position + 1 :])
        if column.known or not is_above:
            return column
    if (meaning := vocabulary.interpret(own[0])).name == "value":
        return replace(further, name="value", rank=meaning.rank)
    return further


def _qualified(further: Column, meaning: Meaning, above: list[str], below: list[str]) -> Column:
    """The column that a name makes, with what the words above and below that name add."""
    name, chosen = str(meaning.name), meaning.rank <= Rank.SETTING_STEM
    if name not in _QUANTITIES:
        return replace(further, name=name, unit="", rank=meaning.rank)
    if meaning.rest and not chosen and not _only_unit(meaning):
        return further
    column = replace(further, name=name, rank=meaning.rank, unit="", doubt=_doubt(meaning, chosen))
    column = _with(column, meaning)
    for text in below:
        column = _with_lower(column, text)
    for text in above:
        if meaning_of(text).name in {*MEASURED} - {name}:
            continue
        more = meaning_of(text) if meaning_of(text).name == name else qualifiers(text, name)
        if more.rest:  # a group such as "Control", or a title
            column = replace(column, group=f"{text} {column.group}".strip())
            more = Meaning(unit=more.unit if more.unit == split_unit(text)[1] else "")
        column = _with(column, replace(more, unit="") if column.unit else more)
    return column


def _with_lower(column: Column, text: str) -> Column:
    more = qualifiers(text, column.name)
    if more.rest and (more.bracketed or all(map(looks_like_unit, more.rest))):
        return replace(column, doubt=text)
    if more.rest and column.name != "day":
        tag = rf"(?i)[\W_]*(?:(?<![a-z])(?:rep[a-z]*|r)|#)?[\W_]*{re.escape(more.replicate)}\W*$"
        group = re.sub(tag, "", text) if more.replicate else text
        column = replace(column, group=f"{column.group} {group}".strip(), free=not more.replicate)
    return _with(column, more)


def _with(column: Column, more: Meaning) -> Column:
    if more.replicate:
        tag = "-".join(filter(None, [column.replicate, more.replicate]))
        column = replace(column, replicate=tag, bare_replicate=more.bare_replicate, free=False)
    factors = {unit_factor(column.name, unit) for unit in (column.unit, more.unit) if unit}
    return replace(
        column,
        unit=f"{column.unit} {more.unit}" if len(factors) > 1 else column.unit or more.unit,
        day=column.day if more.day is None else more.day,
        statistic=column.statistic or more.statistic,
    )


def _only_unit(meaning: Meaning) -> bool:
    """Whether the words that we do not know stand where a unit would, and so leave the name be."""
    rest = meaning.rest
    if meaning.bracketed:
        return all(key(word) in key(meaning.bracketed) for word in rest)
    if meaning.name == "day":
        return meaning.rank <= Rank.USUAL and bool(re.fullmatch(r"\D{1,3}", " ".join(rest)))
    return all(looks_like_unit(word) and not word.isdigit() for word in rest)


def _doubt(meaning: Meaning, chosen: bool) -> str:
    """Beside a known unit only another unit is in doubt. Alone, any short word may be one."""
    rest = [word.casefold() for word in meaning.rest]
    if not rest or meaning.name == "cytometry":
        return ""
    if chosen and str(meaning.name).startswith("mct1"):  # "Live | Mean (FL1-A)", "FL1 525 nm"
        scales = [w for w in rest if looks_like_unit(w) and not re.fullmatch(r"\d{1,3}|nm|fl|l", w)]
        return " ".join(scales)
    alone = meaning.name in ("glucose", "lactate", "day") and not meaning.unit
    suspect = any(looks_like_unit(w) or (alone and not _ORDINARY.fullmatch(w)) for w in rest)
    if meaning.bracketed or suspect or not chosen or (meaning.unit and rest[-1] in _PER):
        return meaning.bracketed or " ".join([meaning.unit, *meaning.rest]).strip()
    return ""


def _pick_by_setting(columns: list[Column], vocabulary: Vocabulary) -> list[Column]:
    """In data.columns, "glucose#2" is the second column with that header."""
    for name, theirs in vocabulary.mapped:
        alike = [c for c in columns if c.name == name and c.rank == Rank.SETTING_STEM]
        if found := re.search(r"\S ?#(\d+)$", theirs):
            losers = [c for number, c in enumerate(alike, 1) if number != int(found[1])]
            columns = [replace(c, rank=Rank.OURS) if c in losers else c for c in columns]
    return columns


def _holds_values(column: Column, own: list[str]) -> bool:
    """Whether its header says only which replicate, day or unit it is."""
    if column.known:
        return column.name == "value" or key(column.header) in ("count", "counts")
    more = qualifiers(" ".join(own), "glucose")
    return not more.rest or bool(more.replicate)


def _under_title(
    region: Region,
    column: Column,
    above: list[str],
    own: list[str],
    vocabulary: Vocabulary,
    verbatim: bool,
) -> Column:
    """A column of a table whose title, sheet or file is named after an observable."""
    if (column.known and not _holds_values(column, own)) or _NO_CULTURE.fullmatch(column.own):
        return column
    for title in region.titles:
        meaning = vocabulary.interpret(title)
        if meaning.name in MEASURED and vocabulary.name_of(title):
            others = [
                t for t in region.titles if t != title and not qualifiers(t, meaning.name).rest
            ]
            # Of another title that names it, such as the file's, only the unit counts.
            alike = [meaning_of(t) for t in region.titles if t != title]
            others += [f"({m.unit})" for m in alike if m.name == meaning.name and m.unit]
            further = replace(column.as_further(), header=f"{title} {column.header}")
            meaning = replace(
                meaning, rank=meaning.rank if meaning.rank < Rank.OURS else Rank.USUAL
            )
            found = _qualified(further, meaning, others, above + own)
            if verbatim and not (column.known or found.statistic or region.below):
                is_dose = re.search(r"\d ?[mµμun]?[Mg]", column.header)
                return replace(
                    found,
                    group=column.header,
                    unit=_qualified(further, meaning, others, []).unit if is_dose else found.unit,
                    doubt=found.doubt if column.unit and not is_dose else "",
                    replicate="",
                    bare_replicate=False,
                    day=None,
                )
            return column if found.statistic == "spread" else found
    return column


def _long_columns(
    region: Region, columns: list[Column], words: Words, vocabulary: Vocabulary
) -> list[Column]:
    """If a column's cells name the observables, a Column for each of them and each of values."""

    def names(column: Column) -> int:
        cells = {cell for _, cell in filled(region, column) if not is_plain_number(cell)}
        return len({vocabulary.name_of(cell) for cell in list(cells)[:500]} & {*MEASURED})

    free = [c for c in columns if c.name not in (*LABELS, "unit") or not c.known]
    variable = min(free, key=lambda c: (c.name != "variable", -names(c)), default=None)
    if variable is None or not (variable.name == "variable" or names(variable)):
        return []
    values = [c for c in columns if c is not variable and _holds_values(c, words[c.index][1])]
    if named := [column for column in values if column.name == "value" and column.known]:
        best = min(column.rank for column in named)
        values = [column for column in named if column.rank == best]
    rows: dict[str, tuple[str, set[int]]] = {}
    text = ""
    for row in region.body:  # a blank takes the name above it
        text = region.text(row, variable.index) or text
        if text and text != region.text(region.header, variable.index):
            rows.setdefault(text.casefold(), (text, set()))[1].add(row)
    result = [column for column in columns if column is not variable and column not in values]
    for text, own_rows in rows.values():
        meaning = vocabulary.interpret(text)
        for value in values:
            own = words[value.index][1]
            if value.name == "value" and value.known:  # only its unit matters
                own = [
                    unit
                    for part in own
                    if (unit := split_unit(part)[1] or qualifiers(part, str(meaning.name)).unit)
                ]
            header = " ".join([text, *own])
            column = Column(
                value.index, header, "", rows=frozenset(own_rows), variable=variable.index, own=text
            ).as_further()
            if meaning.name in (*MEASURED, "cytometry"):
                column = _qualified(column, meaning, [], own)
            result.append(column)
    return result if values else []
