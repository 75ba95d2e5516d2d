"""A description to finish, for a file that the guesser refuses. What is not sure is left open."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from mct1evo.data.formats.sheet import MAX_COLUMNS, Cell, Sheet, as_text, column_number
from mct1evo.data.guessing.columns import choose_columns
from mct1evo.data.guessing.describing import as_in_file, axes, describe, position, recorded
from mct1evo.data.guessing.headers import Column, read_columns
from mct1evo.data.guessing.layout import Region, find_regions
from mct1evo.data.guessing.names import Rank, Vocabulary, key
from mct1evo.data.tables.dates import is_time
from mct1evo.data.tables.description import LABELS, OPEN, ROLES, Entry, cell_at, positions
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.values import is_missing, is_plain_number
from mct1evo.model.errors import InputError

_MOST_HEADER_ROWS = 3


@dataclass
class Draft:
    """One table's entry while it is edited. It has a key of its own for each column."""

    entry: Entry
    sheet: Sheet  # on its side if the table is
    title: str = ""

    @property
    def meanings(self) -> dict[str | int, Entry]:
        return self.entry[axes(self.sheet.turned)[1]]

    @property
    def rows(self) -> list[int]:
        ends = self.entry[axes(self.sheet.turned)[0]]
        first, last = (positions(end, self.sheet.turned)[0] if end else None for end in ends)
        return [row for row in sorted(self.sheet.rows) if (first or 1) <= row <= (last or row)]

    def index(self, place: str | int) -> int:
        return column_number(place) if isinstance(place, str) else place

    def words(self, place: str | int) -> list[str]:
        """Above a column, from the top down. A blank takes the words to its left."""
        index, first, words = self.index(place), min(self.rows, default=1), []
        rows = sorted({cell_at(cell, self.sheet.turned)[0] for cell in self.entry["headers"]})
        own = {self.index(other) for other in self.meanings}
        for row in (row for row in rows if row < first):
            filled = [i for i in self.sheet.rows.get(row, {}) if i in own]
            left = max((i for i in filled if i <= index), default=None)
            spans = left is not None and left > min(own) and (row != rows[-1] or len(rows) == 1)
            if (
                left is not None
                and (left == index or spans)
                and as_text(self.sheet.rows[row][left]) != self.title
            ):
                words.append(as_text(self.sheet.rows[row][left]))
        return words

    @property
    def places(self) -> list[str | int]:
        return sorted(self.meanings, key=self.index)

    def header(self, place: str | int) -> str:
        return " ".join(self.words(place))

    def cells(self, place: str | int) -> list[Cell]:
        found = (self.sheet.rows[row].get(self.index(place), "") for row in self.rows)
        return [cell for cell in found if not is_missing(cell)]

    def is_numeric(self, place: str | int) -> bool:
        cells = self.cells(place)
        return 2 * sum(map(is_plain_number, cells)) > len(cells)

    def overlaps(self, other: "Draft") -> bool:
        def cells(draft: Draft) -> set[tuple[str, str]]:
            indices = [draft.index(place) for place in draft.meanings]
            return {
                (draft.sheet.place(), draft.sheet.cell_name(r, i))
                for r in draft.rows
                for i in indices
            }

        return not cells(self).isdisjoint(cells(other))

    def add(self, indices: Iterable[int], role: str) -> None:
        """Those of these columns that are not described yet."""
        new = {position(index, not self.sheet.turned): {"is": role} for index in sorted(indices)}
        self.entry[axes(self.sheet.turned)[1]] = self.meanings | (new | self.meanings)

    def having(self, *roles: str) -> list[str | int]:
        """The columns of these roles, also as part of a sample's name."""
        return [
            place
            for place in self.places
            if {*roles}
            & {self.meanings[place]["is"], *re.findall(r"\{(\w+)\}", self.meanings[place]["is"])}
        ]


def drafts_of(sheets: list[Sheet], options: Options) -> list[Draft]:
    vocabulary = Vocabulary(options.headers, options.marker)
    regions = find_regions(sheets, vocabulary)
    others = [sheet for sheet in sheets if all(r.sheet.name != sheet.name for r in regions)]
    regions += [region for sheet in others for region in _blocks(sheet)]
    return [
        _draft(region, as_in_file(region, sheets), options) for region in regions if region.body
    ]


def draft_at(sheet: Sheet, rows: range, indices: list[int], options: Options) -> Draft:
    """Of the cells that a person points to."""
    return _draft(_region(sheet, rows, indices), sheet, options)


def _blocks(sheet: Sheet) -> Iterator[Region]:
    """Runs of rows with numbers. With no header above, one that starts in text is on its side."""

    def has_values(row: int) -> bool:
        cells = sheet.rows.get(row, {}).values()
        stand_ins = sum(is_missing(cell) or str(cell)[0] in "<>" for cell in cells)
        return sum(map(is_time, cells)) + stand_ins > (len(cells) > 4)

    for is_block, run in groupby(range(1, max(sheet.rows, default=0) + 1), has_values):
        if not is_block or len(rows := list(run)) < 2:
            continue
        indices = sorted({index for row in rows for index in sheet.rows[row]})
        first = min((i for i, cell in sheet.rows[rows[0]].items() if is_time(cell)), default=0)
        if len(sheet.rows.get(rows[0] - 1, {})) < 2 and first > indices[0]:
            yield _region(sheet.transposed(), range(first, indices[-1] + 1), rows[:MAX_COLUMNS])
        else:
            yield _region(sheet, range(rows[0], rows[-1] + 1), indices)


def _region(sheet: Sheet, rows: range, indices: list[int]) -> Region:
    above: list[int] = []
    for row in range(rows.start - 1, max(0, rows.start - 1 - _MOST_HEADER_ROWS), -1):
        if not sheet.rows.get(row, {}).keys() & indices:
            break
        above.insert(0, row)
    body = tuple(row for row in sorted(sheet.rows) if row in rows)
    region = Region(sheet, rows.start - 1, (*above[:-1],), (), body, frozenset(indices))
    if len(above) > 1 and len(top := region.cells(above[0])) == 1 and min(top) == indices[0]:
        return replace(region.titled(above[0], min(top)), above=region.above[1:])
    return region


def _draft(region: Region, sheet: Sheet, options: Options) -> Draft:
    columns: list[Column] = []
    if region.cells(region.header):
        columns = read_columns(region, Vocabulary(options.headers, options.marker))
        with suppress(InputError):
            columns = choose_columns(region, columns, replace(options, notes=[]))
    claims = [(c.name, c.replicate, c.group, c.day) for c in columns if c.known]
    sure = [
        column
        for column in columns
        if column.known
        and column.name in {*ROLES} - {"variable", "value"}
        and claims.count((column.name, column.replicate, column.group, column.day)) == 1
        and not (
            column.doubt or column.statistic == "spread" or column.free or column.bare_replicate
        )
        and (column.rank < Rank.POSSIBLE or column.name in (*LABELS, "clock"))
    ]
    # In a long table, one name that is not sure opens them all.
    if any(column.rows and column not in sure for column in columns):
        sure = [column for column in sure if not column.rows]
    draft = Draft(describe(region, sheet, sure, with_title=True), sheet, region.title)
    filled = {index for row in region.body for index in region.cells(row)}
    filled -= {column.unit_index for column in sure}
    draft.add(filled, OPEN)
    over = (*region.above, region.header, *region.below)
    cells = [
        (row, i)
        for row in over
        for i in filled
        if row == region.header or i in sheet.rows.get(row, ())
    ]
    draft.entry["headers"] |= recorded(sheet, cells)
    for place in draft.having("day"):
        stated = (
            "unit" in draft.meanings[place]
            or "day" in options.units
            or "day" in key(draft.header(place))
        )
        if draft.is_numeric(place) and not stated:
            draft.meanings[place]["unit"] = OPEN
    return draft
