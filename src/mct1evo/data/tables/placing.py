"""Where each described table is in its sheet today. Rows may have been added since."""

from dataclasses import replace

from mct1evo.data.formats.sheet import LayoutChangedError, Sheet, as_text
from mct1evo.data.tables.description import Description, folded


def placed(tables: list[tuple[Description, Sheet]]) -> list[tuple[Description, Sheet]]:
    """Each at its headers, and with its last row. An open table ends where the next begins."""
    moved, shifts = dict[int, Description](), dict[int, int]()
    for number, (table, sheet) in sorted(enumerate(tables), key=lambda item: item[1][0].first):
        shifts[id(sheet)] = _shift(table, sheet, shifts.get(id(sheet), 0))
        moved[number] = table.moved(shifts[id(sheet)])
    result = []
    for number, (_, sheet) in enumerate(tables):
        table, others = moved[number], [t for n, t in moved.items() if tables[n][1] is sheet]
        result.append((replace(table, last=table.last or open_end(table, others, sheet)), sheet))
    return result


def open_end(table: Description, others: list[Description], sheet: Sheet) -> int:
    own = range(min(table.columns, default=1), max(table.columns, default=0) + 1)
    tops = [t.top for t in others if t.top > table.first and any(i in own for i in t.columns)]
    return min(tops, default=max(sheet.rows, default=0) + 1) - 1


def _shift(table: Description, sheet: Sheet, expected: int) -> int:
    """By as much as the table above has moved, or else to the one place that has its headers."""

    def text(row: int, index: int) -> str:
        return as_text(sheet.rows.get(row, {}).get(index, ""))

    def changed(shift: int) -> tuple[int, int] | None:
        headers = table.headers.items()
        return next(
            (at for at, was in headers if folded(text(at[0] + shift, at[1])) != folded(was)), None
        )

    if not table.headers:
        return 0
    if (cell := changed(expected)) is None:
        return expected
    shifts = [row - table.top for row in sheet.rows if changed(row - table.top) is None]
    if len(shifts) == 1:
        return shifts[0]
    row, index = cell[0] + expected, cell[1]
    raise LayoutChangedError(
        f"{sheet.place(row, index)}: the headers no longer match data.tables, which was written "
        f"for {table.headers[cell]!r:.60} here and not {text(row, index)!r:.60}. Restore the file, "
        "mend data.tables, or let `mct1evo init` describe the file anew in another folder"
    )
