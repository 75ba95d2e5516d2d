"""Signs that a guess would misread a table. Each refuses it, or leaves a note."""

import re
from itertools import combinations
from typing import Any

from mct1evo.data.formats.sheet import Cell, Offer, quote
from mct1evo.data.guessing.headers import Column
from mct1evo.data.guessing.layout import Region
from mct1evo.data.guessing.names import Rank, key
from mct1evo.data.tables.dates import from_serial
from mct1evo.data.tables.entries import Entry, repeats_in
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.table import Table
from mct1evo.data.tables.units import MOLAR_MASSES, USUAL_UNITS
from mct1evo.data.tables.values import is_plain_number, parse_number

REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks"}
_NO_CULTURES = REMARKS | {"operator", "user", "analyst", "initials", "date", "time", "status"}
_UNIT_IN_PROSE = re.compile(r"(?i)(?:^|\bin |[(\[:=] ?)([mµμu]?g ?/ ?[dm]?l|[µμu]M|[µμu]mol/l)\b")


def rows_above(region: Region, columns: list[Column], options: Options) -> list[int]:
    """Those that are passed over. None may be a sample."""
    known = {column.name: column for column in columns if column.known}
    numeric = [
        c for c in columns if c.known and c.name not in ("experiment", "replicate", "cell_line")
    ]
    used = any(c.header != c.own and (c.replicate or c.group) for c in numeric)
    passed = []
    for row in filter(region.cells, (*region.before, *region.above)):
        cells = region.cells(row)
        numbers = {c.index: c.name for c in numeric if parse_number(cells.get(c.index))}
        named = "experiment" not in known or known["experiment"].index in cells
        if len(numbers) > 1 and named and "day" in numbers.values():
            raise region.sheet.error("a sample above the header", row, known["day"].index)
        if not (used and (row in region.above or cells[min(cells)] == region.title)):
            passed.append(row)
            options.note(
                region.sheet.place(row), f"passed over, not a sample: {quote(cells[min(cells)])}"
            )
    return passed


def check_units_in_prose(
    region: Region, columns: list[Column], rows: list[int], options: Options
) -> None:
    """A title or a footnote may give the unit that a header lacks."""
    texts = {row: " ".join(map(str, region.cells(row).values())) for row in rows}
    for column in columns:
        name = column.name
        if not column.known or name not in MOLAR_MASSES:
            continue
        for row, text in (
            () if column.unit or column.unit_index or name in options.units else texts.items()
        ):
            found = _UNIT_IN_PROSE.search(text)
            named = [other for other in MOLAR_MASSES if other[:3] in text.casefold()]
            converted = len(named) < 2 and re.search(r"(?i)\b(in|to) (mM|mmol)\b", text)
            if found and name in (named or [name]) and not converted:
                cause = f"this line speaks of {found[1]}, but {quote(column.header)} has no unit"
                units = {
                    c.name: found[1]
                    for c in columns
                    if c.name in (named or MOLAR_MASSES) and not c.unit
                }
                raise region.sheet.error(f"{cause}; set data.units", row, offers=[("units", units)])


def check_time_unit(table: Table, columns: list[Column], options: Options) -> None:
    column, times = (
        next((c for c in columns if c.known and c.name == "day"), None),
        table.label("day"),
    )
    if (
        not (column and times)
        or "day" in options.units
        or "day" in key(column.own)
        or "(d)" in column.own
    ):
        return
    for row, cell in times.cells.items():
        number = parse_number(cell)
        if (
            not number
            or number.unit
            or table.units(times, row)
            or from_serial(max(number.by_mark.values()))
        ):
            continue
        if column.rank > Rank.SETTING_STEM or re.search("(?i)hh|mm", column.own):
            offers = [("units", {"day": unit}) for unit in USUAL_UNITS["day"][:3]]
            cause = "the time has no unit; head the column 'day', or set data.units"
            raise table.sheet.error(cause, row, column.index, offers)
        place = table.sheet.place(table.header, column.index)
        options.note(place, f"{quote(column.own)} is read in days; if not, set data.units")
        return


def check_unheaded(region: Region, table: Table, headed: set[int], options: Options) -> None:
    sheet, headers, noted = region.sheet, region.cells(region.header), set()
    for row in table.rows:
        cells = region.cells(row)
        for index in sorted(cells.keys() - headers.keys() - headed):
            # Just past the last header, it may be the end of a row that has slipped.
            slipped = index == max(headers) + 1 and sheet.widths.get(region.header, index) < index
            if is_plain_number(cells[index]) and (slipped or _follows_values(table, index)):
                name = sheet.cell_name(region.header, index)
                cause = f"the value {quote(cells[index])} has no header in {name}"
                raise sheet.error(cause, row, index)
            if index not in noted:
                noted.add(index)
                options.note(sheet.place(row, index), "passed over a column with no header")


def _follows_values(table: Table, index: int) -> bool:
    """Stray numbers beside an observable may be its own, where a full column is something else."""
    beside = any(column.known and column.index == index - 1 for column in table.measured)
    return beside and 2 * sum(index in table.grid[row] for row in table.rows) <= len(table.rows)


def check_hidden_label(
    table: Table, unknown: dict[Column, bool], entries: list[Entry], options: Options
) -> None:
    """A column that we do not know, of text or not, may tell apart what must not be pooled."""
    repeats, rows = repeats_in(entries), {e.row: e for e in entries if e.column.known}
    for column, is_text in unknown.items():
        values = {row: cell for row, cell in table.cells(column.index).items() if row in rows}
        if key(column.name) in _NO_CULTURES or column.rows or len(values) < len(rows):
            continue
        series: dict[object, dict[Cell, list[Any]]] = {}
        for row, cell in values.items():
            series.setdefault(rows[row].culture[:2], {}).setdefault(cell, []).append(rows[row].time)
        parallel = any(_run_in_parallel(list(times.values())) for times in series.values())
        differs = any(len({values[entry.row] for entry in group}) > 1 for group in repeats)
        if not ((parallel and (is_text or differs)) or (is_text and differs)):
            continue
        if "replicate" in table.labels and not repeats:
            options.note(
                table.sheet.place(table.header, column.index),
                f"rows that differ in {quote(column.own)} are pooled; if they are different "
                "experiments, say so in data.columns",
            )
        elif differs or not {key(str(cell)) for cell in values.values()} <= {"yes", "no", "y", "n"}:
            lacking = [label for label in ("experiment", "replicate") if label not in table.labels]
            offers: list[Offer] = [("columns", {label: column.own}) for label in lacking]
            cause = f"{quote(column.own)} seems to tell cultures apart; say how in data.columns"
            raise table.sheet.error(cause, table.header, column.index, offers)


def _run_in_parallel(series: list[list[Any]]) -> bool:
    """Whether each is a time course, and two of them overlap."""
    courses = [(min(times), max(times)) for times in series if len(set(times)) > 1]
    pairs = combinations(courses[:50], 2)
    return len(courses) == len(series) and any(a[0] < b[1] and b[0] < a[1] for a, b in pairs)
