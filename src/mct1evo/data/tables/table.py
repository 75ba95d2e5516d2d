"""The cells that a description points to: which rows are samples, and each column's values."""

import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from mct1evo.data.formats.sheet import Cell, Sheet, Unusable, as_text, quote
from mct1evo.data.tables.dates import is_time
from mct1evo.data.tables.description import LABELS, MEASURED, VALUES, Description, Meaning, folded
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.templates import split_name
from mct1evo.data.tables.values import is_missing, is_plain_number, parse_number

_MOST_HEADER_ROWS = 5
_AS_TOLD = "as data.tables says"


@dataclass(frozen=True)
class Column:
    """The cells of one label or quantity. A file's column can give several."""

    index: int
    name: str  # a label, "clock", one of MEASURED, "cytometry", or a further quantity's own
    cells: dict[int, Cell]  # by row, without the missing ones
    header: str
    unit: str = ""
    unit_in: int | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    known: bool = True  # the model has a use for it
    long: bool = False  # its quantity is named in another column


@dataclass(frozen=True)
class Table:
    description: Description
    sheet: Sheet
    header_rows: list[int]
    rows: list[int]  # of samples
    headings: list[int]  # rows of text among and below the samples
    grid: dict[int, dict[int, Cell]]  # the samples, with merged labels in each of their rows
    labels: dict[str, list[Column]]
    measured: list[Column]

    @property
    def header(self) -> int:
        return self.header_rows[-1] if self.header_rows else self.description.first

    def label(self, name: str) -> Column | None:
        return next(iter(self.labels.get(name, ())), None)

    def cells(self, index: int) -> dict[int, Cell]:
        found = ((row, self.grid[row].get(index, "")) for row in self.rows)
        return {row: cell for row, cell in found if not is_missing(cell)}

    def units(self, column: Column, row: int) -> list[str]:
        """Those that the description and a column of units give for one cell."""
        beside = as_text(self.grid[row].get(column.unit_in or 0, "")).strip("()[]")
        return [unit for unit in (column.unit, beside) if not is_missing(unit)]


def read_table(description: Description, sheet: Sheet, options: Options) -> Table:
    table = Table(description, sheet, _header_rows(description, sheet), [], [], {}, {}, [])
    _sort_rows(table, options)
    _spread_merged(table)
    for index, meaning in description.columns.items():
        cells = table.cells(index)
        if skipped := [row for row in cells if _is_skipped(meaning, cells[row])]:
            texts = ", ".join(dict.fromkeys([quote(cells.pop(row)) for row in skipped]))
            options.note(sheet.place(skipped[0], index), f"passed over each {texts}, {_AS_TOLD}")
        header = " ".join(as_text(sheet.rows[row].get(index, "")) for row in table.header_rows)
        column = Column(index, meaning.role, cells, header.strip(), meaning.unit, meaning.unit_in)
        if meaning.role == "value":
            table.measured.extend(_by_variable(table, column, meaning, options))
        elif meaning.role in VALUES:
            table.measured.append(_quantity(column, meaning))
        elif meaning.role != "variable":
            for part in _label_columns(sheet, column, meaning):
                table.labels.setdefault(part.name, []).append(part)
    return table


def _indices(description: Description, *roles: str) -> list[int]:
    return [index for index, meaning in description.columns.items() if meaning.role in roles]


def _header_rows(description: Description, sheet: Sheet) -> list[int]:
    """Those that were recorded, or else the rows of text just above the first."""
    if description.headers:
        return sorted({row for row, _ in description.headers} & sheet.rows.keys())
    rows: list[int] = []
    for row in range(description.first - 1, description.first - 1 - _MOST_HEADER_ROWS, -1):
        cells = sheet.rows.get(row, {})
        if not cells or any(is_time(cells.get(index)) for index in description.columns):
            break
        rows.insert(0, row)
    return rows


def _is_skipped(meaning: Meaning, cell: Cell) -> bool:
    return bool(meaning.skip) and folded(as_text(cell)) in meaning.skip


def _sort_rows(table: Table, options: Options) -> None:
    sheet, description, columns = table.sheet, table.description, table.description.columns
    headers = [{i: c for i, c in sheet.rows[r].items() if i in columns} for r in table.header_rows]
    naming, times = _indices(description, *LABELS[:2]), _indices(description, "day")
    needed = times + _indices(description, *MEASURED, "cytometry", "value")
    has_replicates, edge = _indices(description, "replicate"), min(columns, default=0)
    labelling = {i: m for i, m in columns.items() if m.skip and m.role not in VALUES}

    def is_sample(cells: dict[int, Cell]) -> bool:
        if any(is_plain_number(cell) for index, cell in cells.items() if index not in naming):
            return True
        if any(isinstance(cell, Unusable) for cell in cells.values()):
            return True
        if set(cells) == {edge} and not is_time(cells[edge]):  # a footnote
            return False
        return any(not is_missing(cells.get(index)) for index in needed)

    for row in sorted(r for r in sheet.rows if description.first <= r <= (description.last or 0)):
        whole = sheet.rows[row]
        cells = {index: cell for index, cell in whole.items() if index in columns}
        if not cells and any(map(parse_number, whole.values())):  # of the table beside it
            continue
        shown, why = quote(min((cells or whole).items())[1]), "not a sample"
        skipped = any(_is_skipped(m, cells.get(i, "")) for i, m in labelling.items())
        if skipped or row in description.without:
            why = _AS_TOLD
        elif not (cells and cells in headers):
            (table.rows if (sample := is_sample(cells)) else table.headings).append(row)
            if sample:
                table.grid[row] = dict(whole)
                continue
        elif row - 1 in table.headings[-1:] and description.labels:
            cause = "another table starts here, under a title of its own; add it to data.tables"
            raise sheet.error(cause, row - 1)
        elif not has_replicates:
            table.headings.append(row)
        options.note(sheet.place(row), f"passed over, {why}: {shown}")


def _quantity(column: Column, meaning: Meaning) -> Column:
    known = meaning.role != "other"
    name = meaning.role if known else meaning.name or column.header or "unnamed"
    if not known and name in MEASURED:  # it must not be fitted by its name alone
        name += " (other)"
    return replace(column, name=name, known=known, labels={**column.labels, **meaning.labels})


def _by_variable(table: Table, column: Column, own: Meaning, options: Options) -> Iterator[Column]:
    """The values of each quantity that the column `variable` names. A blank is the name above."""
    (index,) = _indices(table.description, "variable")
    names = own.names or table.description.columns[index].names
    names = names or {name: Meaning(name) for name in (*MEASURED, "cytometry")}
    parts: dict[str, dict[int, Cell]] = {}
    text = ""
    for row in sorted(table.rows + table.headings):
        text = as_text(table.sheet.rows[row].get(index, text))
        if row in column.cells:
            parts.setdefault(folded(text), {})[row] = column.cells[row]
    for text, cells in parts.items():
        if meaning := names.get(text):
            unit_in = None if meaning.role == "other" else column.unit_in
            part = Column(
                column.index, "", cells, text, meaning.unit or own.unit, unit_in, own.labels
            )
            yield _quantity(replace(part, long=True), meaning)
        else:
            options.note(
                table.sheet.place(min(cells), index), f"passed over the rows of {text!r:.60}"
            )


def _label_columns(sheet: Sheet, column: Column, meaning: Meaning) -> list[Column]:
    """The column itself, or one for each label that its template or its `names` give."""
    is_template = "{" in meaning.role
    if not (is_template or meaning.names):
        return [column]
    parts: dict[str, dict[int, Cell]] = {}
    for row, cell in column.cells.items():
        named = meaning.names.get(folded(as_text(cell)))
        own = split_name(meaning.role, as_text(cell)) if is_template else {meaning.role: cell}
        if own is None and not named:
            cause = f"{quote(cell)} does not fit {meaning.role!r}; if it is no sample, `skip` it"
            raise sheet.error(cause, row, column.index)
        for label, part in {**(own or {}), **(named.labels if named else {})}.items():
            parts.setdefault(label, {})[row] = part
    return [replace(column, name=label, cells=cells) for label, cells in parts.items()]


def check_split_numbers(table: Table) -> None:
    """An unquoted 5,46 shifts its row, which can go unseen if the last cells are empty."""
    sheet, values = table.sheet, _indices(table.description, *MEASURED, "value")
    if sheet.delimiter != "," or sheet.turned or not (table.rows and table.header_rows):
        return
    usual = max(sheet.widths[row] for row in table.header_rows)
    if all(index <= usual for index in values):  # or else each row has slipped
        usual = max(usual, min(sheet.widths[row] for row in table.rows))
    for row in (row for row in table.rows if sheet.widths[row] > usual):
        for index in values:
            pair = [str(sheet.rows[row].get(index + step)) for step in (0, 1)]
            if all(map(str.isdigit, pair)):
                cause = f"more fields than the header; if {','.join(pair)} is one number, quote it"
                raise sheet.error(cause, row, index)


def _spread_merged(table: Table) -> None:
    """Give each sample under a merged label that label. A merged measurement is an error."""
    sheet, columns = table.sheet, table.description.columns
    observed = {*_indices(table.description, *MEASURED, "cytometry", "value")}
    spread = {index for index in columns if columns[index].role not in (*VALUES, "variable")}
    spread |= {meaning.unit_in or 0 for meaning in columns.values()}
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
                table.grid[row][index] = cell
