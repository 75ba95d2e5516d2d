"""Where a sheet's tables are: under one another, side by side, with headers of several rows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from mct1evo.data.formats.sheet import MAX_COLUMNS, MAX_HEADER_ROW, Cell, Sheet, Unusable, quote
from mct1evo.data.guessing.names import WELL, Rank, Vocabulary, key, qualifiers
from mct1evo.data.guessing.symbols import without_symbols
from mct1evo.data.tables.dates import is_time, parse_date
from mct1evo.data.tables.description import LABELS, MEASURED
from mct1evo.data.tables.units import looks_like_unit, unit_factor
from mct1evo.data.tables.values import is_missing, is_plain_number

_MOST_ROWS_ABOVE, _MOST_ROWS_BELOW = 2, 3


@dataclass(frozen=True)
class Region:
    """One table. Its `header` is the row that names the time."""

    sheet: Sheet
    header: int
    above: tuple[int, ...]  # rows that head groups of columns
    below: tuple[int, ...]  # rows of units, replicates or quantities
    body: tuple[int, ...]
    indices: frozenset[int]
    title: str = ""
    title_at: tuple[int, int] | None = None
    before: tuple[int, ...] = ()  # other rows above it

    def cells(self, row: int) -> dict[int, Cell]:
        return {i: cell for i, cell in self.sheet.rows.get(row, {}).items() if i in self.indices}

    def text(self, row: int, index: int) -> str:
        cell = self.sheet.rows.get(row, {}).get(index, "")
        return "" if isinstance(cell, Unusable) else cell if isinstance(cell, str) else quote(cell)

    def titled(self, row: int, index: int) -> "Region":
        return replace(self, title=self.text(row, index), title_at=(row, index))

    def is_empty(self, index: int) -> bool:
        return not any(index in self.sheet.rows[row] for row in self.body)

    @property
    def titles(self) -> list[str]:
        """What the table is called, the nearest name first."""
        return list(filter(None, [self.title, self.sheet.name or Path(self.sheet.file).stem]))

    def is_tidy(self, vocabulary: Vocabulary) -> bool:
        """Whether it has each of experiment, replicate and day under a sure name."""
        meanings = [
            vocabulary.interpret(self.text(self.header, i)) for i in self.cells(self.header)
        ]
        return {m.name for m in meanings if m.rank <= Rank.OURS} >= set(LABELS[1:])


def find_regions(sheets: list[Sheet], vocabulary: Vocabulary) -> list[Region]:
    """Those with a column of times; failing that, those with times along a row."""
    attempts = (
        (region for sheet in sheets for region in _regions(sheet, vocabulary, _has_time_column)),
        (region for sheet in sheets for region in _regions(sheet, vocabulary, _has_day_headers)),
        (
            r
            for sheet in sheets
            for r in _regions(sheet.transposed(MAX_COLUMNS), vocabulary, _has_time_column)
        ),
    )
    return next(filter(None, map(list, attempts)), [])


IsHeader = Callable[[Sheet, list[int], Vocabulary], bool]  # of a row and the next few


def _has_time_column(sheet: Sheet, rows: list[int], vocabulary: Vocabulary) -> bool:
    cells = sheet.rows[rows[0]]
    times = [index for index, cell in cells.items() if _names_time(cell, vocabulary)]
    if not times:
        return False
    if all(key(str(cells[index])) == "elapsed" for index in times):  # it yields to a surer time
        following = (cell for row in rows[1:2] for cell in sheet.rows[row].values())
        if _has_day_headers(sheet, rows, vocabulary) or "day" in map(vocabulary.name_of, following):
            return False
    if len({vocabulary.name_of(cell) for cell in cells.values()} & {*LABELS, *MEASURED}) >= 3:
        return len(rows) > 1
    for below in (sheet.rows[row] for row in rows[1:]):
        if any(is_time(below.get(index)) for index in times):
            return len(below) > 1 or len(cells) > 1
        units = all(unit_factor("day", str(below.get(index, "d"))) for index in times)
        if not units and any(_names_time(cell, vocabulary) for cell in below.values()):
            return False  # it was a line such as "Date, 4 May" above the real header
    return False


def _names_time(cell: Cell, vocabulary: Vocabulary) -> bool:
    if not isinstance(cell, str) or cell[0].isdigit():
        return False
    if vocabulary.name_of(cell) == "day":
        return True
    meaning = vocabulary.interpret(cell)  # "time_yr" is one, with a unit to refuse
    return meaning.name == "day" and key(cell).startswith("time") and len(meaning.rest) == 1


def _has_day_headers(sheet: Sheet, rows: list[int], vocabulary: Vocabulary) -> bool:
    texts = [cell for cell in sheet.rows[rows[0]].values() if isinstance(cell, str)]
    return len(rows) > 1 and len({qualifiers(text, "cells").day for text in texts} - {None}) > 1


def _regions(sheet: Sheet, vocabulary: Vocabulary, is_header: IsHeader) -> Iterator[Region]:
    sheet = without_symbols(sheet, vocabulary)
    rows, found = sorted(sheet.rows), list[Region]()
    for position, row in enumerate(rows):
        if not found and position >= MAX_HEADER_ROW:
            break
        cells = sheet.rows[row]
        if found and (
            row in found[-1].below or any(map(is_plain_number, list(cells.values())[:1]))
        ):
            continue
        if not is_header(sheet, rows[position : position + 6], vocabulary):
            continue
        region = _around(sheet, row, rows[max(0, position - 3) : position], vocabulary)
        repeated = found and cells == sheet.rows[found[-1].header]
        if not repeated or ((region.title or region.above) and not region.is_tidy(vocabulary)):
            found.append(region)
    tops = [min(region.before + region.above, default=region.header) for region in found]
    for number, region in enumerate(found):
        end = tops[number + 1] if region is not found[-1] else rows[-1] + 1
        body = tuple(row for row in rows if max((region.header, *region.below)) < row < end)
        earlier = () if number else tuple(row for row in rows if row < tops[0])
        whole = replace(region, body=body, before=earlier + region.before)
        parts = list(_side_by_side(whole, vocabulary))
        several = len(found) > 1 or len(parts) > 1
        yield from (_corner_title(part, vocabulary) if several else part for part in parts)


def _corner_title(region: Region, vocabulary: Vocabulary) -> Region:
    """One of several blocks may have its label in the corner, with nothing below it."""
    index = min(region.cells(region.header))
    name = vocabulary.name_of(region.sheet.rows[region.header][index])
    if region.title or name in LABELS or not region.is_empty(index):
        return region
    return replace(region.titled(region.header, index), indices=region.indices - {index})


def _around(sheet: Sheet, header: int, earlier: list[int], vocabulary: Vocabulary) -> Region:
    """The header's further rows, and its title."""
    below: list[int] = []
    while len(below) < _MOST_ROWS_BELOW and _continues(
        sheet, header, header + len(below) + 1, vocabulary
    ):
        below.append(header + len(below) + 1)
    region = Region(sheet, header, (), (*below,), (), frozenset(range(1, MAX_COLUMNS + 1)))
    edge = min(sheet.rows[header])
    for row in reversed(earlier):
        cells = sheet.rows[row]
        if len(cells) == 1 and min(cells) <= edge and not is_time(cells[min(cells)]):
            return replace(region.titled(row, min(cells)), before=(row,))
        adjacent = row == header - len(region.above) - 1 and len(region.above) < _MOST_ROWS_ABOVE
        if not adjacent or any(is_plain_number(c) or parse_date(c) for c in cells.values()):
            break
        region = replace(region, above=(row, *region.above))
    return region


def _continues(sheet: Sheet, header: int, row: int, vocabulary: Vocabulary) -> bool:
    """Whether a row below the header is part of it."""
    headers, telling = sheet.rows[header], False
    cells = {i: c for i, c in sheet.rows.get(row, {}).items() if not is_missing(c) and key(str(c))}
    spanning = len(set(cells) - set(headers)) or len(set(headers.values())) < len(headers)
    for index, cell in cells.items():
        name = vocabulary.name_of(headers.get(index))
        text = cell if isinstance(cell, str) else quote(cell)
        if name in LABELS[:2] or (name == "day" and is_time(cell)) or isinstance(cell, Unusable):
            return False
        is_tag = spanning and text.isdecimal() and 0 < int(text) < 25
        is_scale = name and "e" in text.lower() and unit_factor(name, text)
        if is_plain_number(cell) and not (is_tag or is_scale):
            return False
        if name == "day":
            telling |= bool(unit_factor(name, text))
        elif name != "replicate":
            more = qualifiers(text, name or "glucose")
            unit = more.unit or (name in MEASURED and any(map(looks_like_unit, more.rest)))
            label = index == min(headers) and not name
            told = unit or more.replicate or more.statistic or vocabulary.name_of(text) in MEASURED
            told = told or bool(spanning and WELL.fullmatch(text))
            told = told or (name == "cells" and key(text) in ("viable", "live", "total"))
            telling |= bool(told) and not label and len(more.rest) <= 3
    first = cells.get(min(headers))
    return telling and (vocabulary.name_of(first) not in MEASURED)


def _side_by_side(region: Region, vocabulary: Vocabulary) -> Iterator[Region]:
    """A table for each repeat of the time's header. Labels that are not repeated are shared."""
    cells = region.cells(region.header)
    names = {index: vocabulary.name_of(cell) for index, cell in cells.items()}
    times = sorted(index for index, name in names.items() if name == "day")
    times = [index for index in times if cells[index] == cells[times[0]]]
    if len(times) < 2 or any(b - a < 2 for a, b in pairwise(times)):
        yield region
        return
    over = (*region.above, region.header)

    def repeats(index: int, twin: int) -> bool:
        """Whether a column left of a block's time is as the one left of the first block's."""
        if index in cells and twin in cells and key(str(cells[index])) == key(str(cells[twin])):
            return True
        rows = [[row for row in over if at in region.sheet.rows[row]] for at in (index, twin)]
        return (
            bool(rows[0])
            and rows[0] == rows[1]
            and region.is_empty(index)
            and region.is_empty(twin)
        )

    def is_gap(index: int) -> bool:
        return region.is_empty(index) and not any(index in region.sheet.rows[row] for row in over)

    starts = []
    for previous, time in pairwise([0, *times]):
        start = max(
            (i + 1 for i in range(previous + 1, time) if previous and is_gap(i)), default=time
        )
        while start - 1 > previous and (
            names.get(start - 1) in LABELS[:3]
            or (time > times[0] and repeats(start - 1, start - 1 - time + times[0]))
        ):
            start -= 1
        starts.append(start)
    starts[0] = max(1, min(starts[0], times[0] - times[1] + starts[1]))
    label = [
        i for i in region.cells(over[0]) if i < starts[0] and (region.above or region.is_empty(i))
    ]
    if len(label) == 1 and starts[1] < times[1]:
        starts[0] = label[0]
    shared = {i for i in range(1, times[0]) if list(names.values()).count(names.get(i)) == 1}
    shared -= {i for i in range(starts[0], times[0]) if not names.get(i)}
    for start, end in pairwise([*starts, MAX_COLUMNS + 1]):
        part = replace(region, indices=frozenset({*range(start, end), *shared}))
        if part.above and len(top := part.cells(part.above[0])) == 1:
            part = replace(part.titled(part.above[0], min(top)), above=part.above[1:])
        yield part
