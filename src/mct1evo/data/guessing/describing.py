"""What was found in a sheet, written as entries of data.tables."""

from collections.abc import Mapping
from itertools import compress
from typing import Any

from mct1evo.data.formats.sheet import Sheet, as_text, column_letters
from mct1evo.data.guessing.headers import Column
from mct1evo.data.guessing.layout import Region
from mct1evo.data.tables.description import VALUES, Entry, parse_tables
from mct1evo.data.tables.placing import open_end
from mct1evo.data.tables.table import Table
from mct1evo.data.tables.values import parse_number, rounded


def axes(turned: bool) -> tuple[str, str]:
    """The key for the first and the last sample, and the key for what each column is."""
    return ("columns", "rows") if turned else ("rows", "columns")


def position(number: int, lettered: bool) -> str | int:
    return column_letters(number) if lettered else number


def as_in_file(region: Region, sheets: list[Sheet]) -> Sheet:
    sheet = next(sheet for sheet in sheets if sheet.name == region.sheet.name)
    return sheet.transposed() if region.sheet.turned else sheet


def describe(region: Region, sheet: Sheet, columns: list[Column], with_title: bool) -> Entry:
    """`sheet` is the region's as the file holds it."""
    along, across = axes(sheet.turned)
    entry: Entry = {"sheet": sheet.name} if sheet.name else {"separator": sheet.delimiter}
    first = region.body[0] if region.body else max((region.header, *region.below)) + 1
    entry[along] = [position(row, sheet.turned) for row in (first, max((first, *region.body)))]
    entry[across] = {}
    for column in columns:
        own, key = _meaning(column), position(column.index, not sheet.turned)
        if column.rows is None:
            entry[across][key] = own
        else:
            entry[across][position(column.variable, not sheet.turned)] = {"is": "variable"}
            entry[across].setdefault(key, {"is": "value", "names": {}})["names"][column.own] = own
        if column.unit_index:
            entry[across][key]["unit_in"] = position(column.unit_index, not sheet.turned)
    indices = sorted(
        {index for c in columns for index in (c.index, c.variable, c.unit_index) if index}
    )
    # A blank header is recorded too, so that a column put in its place is noticed.
    cells = [(region.header, index) for index in indices]
    rows = range(min((region.header, *region.above)), first)
    cells += [(row, i) for row in rows for i in indices if i in sheet.rows.get(row, ())]
    cells += [region.title_at] if region.title_at and with_title else []
    return entry | {"headers": recorded(sheet, cells)}


def with_headers(entry: Mapping[str, Any], table: Table) -> Entry:
    """A description that was typed, with the headers under which it was read."""
    cells = [(row, index) for row in table.header_rows[-2:] for index in table.description.columns]
    headers = entry.get("headers") or recorded(table.sheet, cells)
    return {**entry, "headers": headers} if headers else dict(entry)


def recorded(sheet: Sheet, cells: list[tuple[int, int]]) -> dict[str, str]:
    return {
        sheet.cell_name(row, index): as_text(sheet.rows.get(row, {}).get(index, ""))
        for row, index in sorted(cells)
        if row > 0
    }


def _meaning(column: Column) -> Entry:
    own: Entry = {"is": column.name} if column.known else {"is": "other", "name": column.name}
    own |= {"unit": column.unit} if column.unit else {}
    if own["is"] in VALUES:
        labels = {"experiment": column.group, "replicate": column.replicate}
        own |= {label: name for label, name in labels.items() if name}
        own |= {} if column.day is None else {"day": rounded(column.day)}
    return own


def open_ended(tables: list[tuple[Entry, Sheet]]) -> list[Entry]:
    """Leave out each last row, so that later samples are read, unless other numbers follow."""
    # Only their places matter here, so a draft's open questions are no obstacle.
    plain = [
        entry | {axes(s.turned)[1]: dict.fromkeys(entry[axes(s.turned)[1]], "other")}
        for entry, s in tables
    ]
    parsed = parse_tables(plain)
    result = []
    for table, (entry, sheet) in zip(parsed, tables, strict=True):
        same = [(s.place(), s.turned) == (sheet.place(), sheet.turned) for _, s in tables]
        end = open_end(table, list(compress(parsed, same)), sheet)
        below = range((table.last or end) + 1, end + 1)
        cells = (sheet.rows.get(row, {}).get(index) for row in below for index in table.columns)
        along, is_last = axes(table.turned)[0], not any(map(parse_number, cells))
        is_open = is_last and end >= (table.last or end)
        result.append(entry | {along: [entry[along][0], None if is_open else entry[along][1]]})
    return result
