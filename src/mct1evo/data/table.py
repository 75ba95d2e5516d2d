"""Which rows and columns of a sheet hold data. Whatever does not is put in the notes."""

import bisect
from collections.abc import Iterator
from dataclasses import dataclass, replace

from mct1evo.data.headers import LABELS, Column, Vocabulary, join_units_row, read_header
from mct1evo.data.sheet import Cell, Sheet, Unusable, cell_name, quote
from mct1evo.data.values import is_missing, is_plain_number, parse_number

_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks"}


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    labels: dict[str, Column]
    measured: list[Column]
    rows: list[int]  # of samples
    headings: list[int]  # text rows among and below the samples

    def cells(self, column: Column) -> Iterator[tuple[int, Cell]]:
        for row in self.rows:
            cell = self.sheet.rows[row].get(column.index)
            if cell is not None and not is_missing(cell):
                yield row, cell


def find_table(sheet: Sheet, header: int, vocabulary: Vocabulary, notes: list[str]) -> Table:
    join_units_row(sheet, header, vocabulary)
    columns = read_header(sheet, header, vocabulary, notes)
    labels = {column.name: column for column in columns if column.known and column.name in LABELS}
    observed = [column for column in columns if column.known and column.name not in LABELS]
    table = Table(sheet, labels, observed, rows=[], headings=[])
    for row, cells in sorted(sheet.rows.items()):
        if row == header:
            continue
        if row < header:
            numeric = [c for c in (labels["day"], *observed) if parse_number(cells.get(c.index))]
            if len(numeric) > 1 and labels["experiment"].index in cells:
                raise sheet.error("a sample above the header", row, numeric[0].index)
        elif cells != sheet.rows[header] and _is_sample(table, header, cells):
            table.rows.append(row)
            continue
        elif cells != sheet.rows[header]:
            table.headings.append(row)
        notes.append(f"{sheet.place(row)}: passed over, not a sample: {quote(cells[min(cells)])}")

    _check_unheaded(table, header, notes)
    _check_split_numbers(table, header)
    for column in columns:
        if not column.known:
            _add_further(table, header, column, notes)
    _spread_merged(table)
    return table


def _is_sample(table: Table, header: int, cells: dict[int, Cell]) -> bool:
    names = {table.labels[name].index for name in LABELS[:2] if name in table.labels}
    if any(is_plain_number(cell) for index, cell in cells.items() if index not in names):
        return True
    day = table.labels["day"].index
    if parse_number(cells.get(day)) or any(isinstance(c, Unusable) for c in cells.values()):
        return True
    edge = min(table.sheet.rows[header])  # where a footnote goes, whichever column that is
    if set(cells) == {edge} and not parse_number(cells[edge]):
        return False
    return any(not is_missing(cells.get(i)) for i in (day, *(c.index for c in table.measured)))


def _check_unheaded(table: Table, header: int, notes: list[str]) -> None:
    sheet, noted = table.sheet, set()
    for row in table.rows:
        for index in sorted(sheet.rows[row].keys() - sheet.rows[header].keys()):
            cell = sheet.rows[row][index]
            if is_plain_number(cell):
                cause = f"the value {quote(cell)} has no header in {cell_name(header, index)}"
                raise sheet.error(cause, row, index)
            if index not in noted:
                noted.add(index)
                notes.append(f"{sheet.place(row, index)}: passed over a column with no header")


def _check_split_numbers(table: Table, header: int) -> None:
    """An unquoted 5,46 shifts its row, which can go unseen if the last cells are empty."""
    sheet = table.sheet
    if sheet.delimiter != "," or not table.rows:
        return
    usual = max(sheet.widths[header], min(sheet.widths[row] for row in table.rows))
    for row in table.rows:
        if sheet.widths[row] > usual:
            for column in table.measured:
                pair = [str(sheet.rows[row].get(column.index + step)) for step in (0, 1)]
                if all(map(str.isdigit, pair)):
                    cause = (
                        f"more fields than the header; if {','.join(pair)} is one number, quote it"
                    )
                    raise sheet.error(cause, row, column.index)


def _add_further(table: Table, header: int, column: Column, notes: list[str]) -> None:
    sheet, cells = table.sheet, [cell for _, cell in table.cells(column)]
    numeric = sum(
        is_plain_number(cell) or (isinstance(cell, Unusable) and cell.failed_formula)
        for cell in cells
    )
    if 2 * numeric <= len(cells) or column.name.casefold() in _REMARKS:
        place, kind = sheet.place(header, column.index), "text" if cells else "empty"
        notes.append(f"{place}: passed over the {kind} column {quote(column.name)}")
        return
    for other in table.measured:
        if other.name.casefold() == column.name.casefold():
            first = cell_name(header, other.index)
            cause = f"a second column for {column.name}, after {first}; rename one"
            raise sheet.error(cause, header, column.index)
    if not column.unit and all(str(cell).endswith("%") for cell in cells):
        column = replace(column, unit="%")
    table.measured.append(column)


def _spread_merged(table: Table) -> None:
    """Give each sample under a merged label that label. A merged measurement is an error."""
    sheet = table.sheet
    for rows, indices in sheet.merged:
        first, end = (bisect.bisect_left(table.rows, row) for row in (rows.start, rows.stop))
        cell = sheet.rows.get(rows.start, {}).get(indices.start)
        if first == end or cell is None or is_missing(cell):
            continue
        covered = [c for c in (*table.labels.values(), *table.measured) if c.index in indices]
        measured = any(column in table.measured for column in covered)
        if len(covered) > 1 or (measured and len(rows) > 1):
            cause = "the cell is merged over several samples or columns; unmerge it"
            raise sheet.error(cause, rows.start, indices.start)
        for column in covered:
            for row in table.rows[first:end]:
                sheet.rows[row][column.index] = cell
