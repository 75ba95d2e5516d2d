"""Which rows and columns of a table hold data. Whatever does not is put in the notes."""

import bisect
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mct1evo.data.formats.sheet import Cell, Sheet, Unusable, quote
from mct1evo.data.guessing.columns import choose_columns
from mct1evo.data.guessing.headers import Column
from mct1evo.data.guessing.layout import Region, is_time
from mct1evo.data.guessing.names import LABELS, key
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.units import MOLAR_MASSES, units_setting
from mct1evo.data.tables.values import is_missing, is_plain_number, parse_number
from mct1evo.model.quantities import OBSERVABLES

REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks"}
_UNIT_IN_PROSE = re.compile(r"(?i)(?:^|\bin |[(\[:=] ?)([mµμu]?g ?/ ?[dm]?l|[µμu]M|[µμu]mol/l)\b")


@dataclass(frozen=True)
class Table:
    region: Region
    labels: dict[str, Column]
    measured: list[Column]
    unused: list[Column]  # of text
    rows: list[int]  # of samples
    headings: list[int]  # text rows among and below the samples

    @property
    def sheet(self) -> Sheet:
        return self.region.sheet

    def cells(self, column: Column) -> Iterator[tuple[int, Cell]]:
        for row in self.rows:
            cell = self.sheet.rows[row].get(column.index)
            if (column.rows is None or row in column.rows) and not is_missing(cell):
                assert cell is not None
                yield row, cell

    def units(self, column: Column, row: int) -> list[str]:
        """Those that the header and a column of units give for one cell."""
        beside = self.region.text(row, column.unit_index or 0).strip("()[]")
        return [unit for unit in (column.unit, beside) if not is_missing(unit)]


def find_table(region: Region, claims: list[Column], options: Options) -> Table:
    sheet, columns = region.sheet, choose_columns(region, claims, options)
    labels = {c.name: c for c in columns if c.known and c.name in (*LABELS, "clock")}
    observed = [column for column in columns if column.known and column.name not in labels]
    table = Table(region, labels, observed, unused=[], rows=[], headings=[])
    headers = [region.cells(row) for row in (region.header, *region.below)]
    passed = []
    for row in (*region.before, *region.above, *region.body):
        if not (cells := region.cells(row)):
            continue
        if row < region.header:
            _check_no_sample(table, row)
            used = any(column.header != column.own for column in observed) and (
                any(column.replicate or column.group for column in observed)
            )
            if used and (row in region.above or cells[min(cells)] == region.title):
                continue
        elif cells not in headers and _is_sample(table, cells):
            table.rows.append(row)
            continue
        elif cells not in headers or "replicate" not in labels:
            table.headings.append(row)
        passed.append(row)
        options.note(sheet.place(row), f"passed over, not a sample: {quote(cells[min(cells)])}")

    _check_units_in_prose(table, passed, options)
    _check_unheaded(table, {column.index for column in claims}, options)
    _check_split_numbers(table)
    for column in columns:
        if not column.known:
            _add_further(table, column, options)
    _spread_merged(table)
    return table


def _check_no_sample(table: Table, row: int) -> None:
    cells, labels = table.region.cells(row), table.labels
    columns = [c for c in (labels.get("day"), *table.measured) if c]
    numeric = [column for column in columns if parse_number(cells.get(column.index))]
    named = "experiment" not in labels or labels["experiment"].index in cells
    if len({c.index for c in numeric}) > 1 and named and numeric[0].name == "day":
        raise table.sheet.error("a sample above the header", row, numeric[0].index)


def _is_sample(table: Table, cells: dict[int, Cell]) -> bool:
    names = {table.labels[name].index for name in LABELS[:2] if name in table.labels}
    if any(is_plain_number(cell) for index, cell in cells.items() if index not in names):
        return True
    day = table.labels["day"].index if "day" in table.labels else 0
    if is_time(cells.get(day)) or any(isinstance(c, Unusable) for c in cells.values()):
        return True
    edge = min(table.region.cells(table.region.header))  # where a footnote goes
    if set(cells) == {edge} and not parse_number(cells[edge]):
        return False
    return any(not is_missing(cells.get(i)) for i in (day, *(c.index for c in table.measured)))


def _check_units_in_prose(table: Table, rows: list[int], options: Options) -> None:
    """A title or a footnote may give the unit that a header lacks."""
    texts = {row: " ".join(map(str, table.region.cells(row).values())) for row in rows}
    for column in table.measured:
        name = column.name
        if name not in MOLAR_MASSES or column.unit or column.unit_index or name in options.units:
            continue
        for row, text in texts.items():
            found = _UNIT_IN_PROSE.search(text)
            named = [other for other in MOLAR_MASSES if other[:3] in text.casefold()]
            converted = len(named) < 2 and re.search(r"(?i)\b(in|to) (mM|mmol)\b", text)
            if found and name in (named or [name]) and not converted:
                raise table.sheet.error(
                    f"this line speaks of {found[1]}, but {quote(column.header)} has no unit; "
                    f"set {units_setting(name)}",
                    row,
                )


def _check_unheaded(table: Table, headed: set[int], options: Options) -> None:
    region, sheet, noted = table.region, table.sheet, set()
    headers = region.cells(region.header)
    for row in table.rows:
        cells = region.cells(row)
        for index in sorted(cells.keys() - headers.keys() - headed):
            # Just past the last header, it may be the end of a row that has slipped.
            slipped = index == max(headers) + 1 and sheet.widths.get(region.header, index) < index
            if is_plain_number(cells[index]) and (slipped or _follows_values(table, index)):
                name = sheet.cell_name(region.header, index)
                raise sheet.error(
                    f"the value {quote(cells[index])} has no header in {name}", row, index
                )
            if index not in noted:
                noted.add(index)
                options.note(sheet.place(row, index), "passed over a column with no header")


def _follows_values(table: Table, index: int) -> bool:
    """Stray numbers beside an observable may be its own, where a full column is something else."""
    count = sum(index in table.sheet.rows[row] for row in table.rows)
    beside = any(column.index == index - 1 for column in table.measured)
    return beside and 2 * count <= len(table.rows)


def _check_split_numbers(table: Table) -> None:
    """An unquoted 5,46 shifts its row, which can go unseen if the last cells are empty."""
    sheet, region = table.sheet, table.region
    if sheet.delimiter != "," or sheet.turned or not table.rows:
        return
    usual = max(sheet.widths[row] for row in (region.header, *region.below))
    if all(column.index <= usual for column in table.measured):  # or else each row has slipped
        usual = max(usual, min(sheet.widths[row] for row in table.rows))
    for row in (row for row in table.rows if sheet.widths[row] > usual):
        for column in table.measured:
            pair = [str(sheet.rows[row].get(column.index + step)) for step in (0, 1)]
            if all(map(str.isdigit, pair)):
                cause = f"more fields than the header; if {','.join(pair)} is one number, quote it"
                raise sheet.error(cause, row, column.index)


def _add_further(table: Table, column: Column, options: Options) -> None:
    cells = [cell for _, cell in table.cells(column)]
    place = table.sheet.place(min(column.rows or [table.region.header]), column.index)
    numeric = sum(
        is_plain_number(cell) or (isinstance(cell, Unusable) and cell.failed_formula)
        for cell in cells
    )
    if 2 * numeric <= len(cells) or column.name.casefold() in REMARKS:
        kind = "text" if cells else "empty"
        options.note(place, f"passed over the {kind} column {quote(column.name)}")
        table.unused.append(column)
    elif any(other.name.casefold() == column.name.casefold() for other in table.measured):
        options.note(place, f"passed over a second column for {quote(column.name)}")
    elif key(column.name) in map(key, OBSERVABLES) or any(c.group for c in table.measured):
        options.note(place, f"passed over the column {quote(column.header)}")
    else:
        if not column.unit and all(str(cell).endswith("%") for cell in cells):
            column = replace(column, unit="%")
        table.measured.append(column)


def _spread_merged(table: Table) -> None:
    """Give each sample under a merged label that label. A merged measurement is an error."""
    sheet = table.sheet
    observed = {column.index for column in table.measured if column.known}
    spread = {c.index for c in table.labels.values()} | {c.unit_index or 0 for c in table.measured}
    for rows, indices in sheet.merged:
        first, end = (bisect.bisect_left(table.rows, row) for row in (rows.start, rows.stop))
        cell = sheet.rows.get(rows.start, {}).get(indices.start)
        if first == end or cell is None or is_missing(cell):
            continue
        covered = [index for index in spread | observed if index in indices]
        if len(covered) > 1 or (observed.intersection(covered) and len(rows) > 1):
            cause = "the cell is merged over several samples or columns; unmerge it"
            raise sheet.error(cause, rows.start, indices.start)
        for index in covered:
            for row in table.rows[first:end]:
                sheet.rows[row][index] = cell
