"""The cell line, experiment, day and replicate of each row, with blanks filled from above."""

import re
from collections.abc import Hashable, Mapping
from itertools import pairwise
from typing import NamedTuple, TypeVar

from mct1evo.data.sheet import Cell, Unusable, cell_name, quote
from mct1evo.data.table import Table
from mct1evo.data.units import plain_symbols
from mct1evo.data.values import CellError, NumberStyle, read_value

UNNAMED_CELL_LINE = "unnamed"
_SUMMARIES = {"mean", "average", "avg", "median", "sd", "std", "stdev", "sem", "total", "sum"}

Label = TypeVar("Label", str, float)


class Sample(NamedTuple):
    cell_line: str
    experiment: str
    day: float
    replicate: str


def read_samples(table: Table, style: NumberStyle) -> dict[int, Sample]:
    """The sample of each row that holds a measurement."""
    sheet, rows = table.sheet, table.rows
    lines = dict.fromkeys(rows, UNNAMED_CELL_LINE)
    if "cell_line" in table.labels:
        lines = _fill_names(table, "cell_line")
    experiments = _fill_names(table, "experiment")
    groups = {row: (lines.get(row), experiments.get(row)) for row in rows}
    days, replicates = _read_days(table, style), _read_names(table, "replicate")
    days, replicates = (
        _fill_blocks(table, "day", days, groups, replicates),
        _fill_blocks(table, "replicate", replicates, groups, days),
    )

    labels: dict[str, Mapping[int, object]] = {
        "day": days,
        "cell_line": lines,
        "experiment": experiments,
        "replicate": replicates,
    }
    first_rows: dict[Sample, int] = {}
    for row in sorted({row for column in table.measured for row, _ in table.cells(column)}):
        for name, values in labels.items():
            if row not in values:
                index = table.labels[name].index
                mark = sheet.rows[row].get(index)
                why = f" ({quote(mark)} means missing)" if mark else ""
                raise sheet.error(f"the row has values but no {name}{why}", row, index)
        sample = Sample(lines[row], experiments[row], days[row], replicates[row])
        if (first := first_rows.setdefault(sample, row)) != row:
            index = table.labels["replicate"].index
            raise sheet.error(
                f"duplicate sample: {sample.experiment}, day {sample.day:g}, replicate "
                f"{sample.replicate} is also at {sheet.place(first, index)}",
                row,
                index,
            )
    return {row: sample for sample, row in first_rows.items()}


def _read_days(table: Table, style: NumberStyle) -> dict[int, float]:
    column, days = table.labels["day"], {}
    for row, cell in table.cells(column):
        try:
            days[row] = read_value(cell, column, style)
        except CellError as error:
            raise table.sheet.error(str(error), row, column.index) from None
    return days


def _read_names(table: Table, label: str) -> dict[int, str]:
    column, names = table.labels[label], {}
    spellings: dict[str, tuple[str, int]] = {}
    for row, cell in table.cells(column):
        if isinstance(cell, Unusable):
            raise table.sheet.error(cell.cause, row, column.index)
        name = names[row] = _as_text(cell)
        spelling, first = spellings.setdefault(_loosely(name), (name, row))
        if spelling != name:
            other = f"{quote(spelling)} in {cell_name(first, column.index)}"
            cause = (
                f"{quote(name)} differs only by case or punctuation from {other}; make them alike"
            )
            raise table.sheet.error(cause, row, column.index)
        if _loosely(name) in _SUMMARIES:
            cause = f"{quote(name)} is a summary, not a sample; remove the row"
            raise table.sheet.error(cause, row, column.index)
    return names


def _loosely(name: str) -> str:
    """Equal for "MCF-7" and "mcf7.", but not for "KO-" and "KO", nor for "1-1" and "11"."""
    return re.sub(r"(?<=[a-z])[-_ ]+(?=\w)|\.$", "", plain_symbols(name).casefold())


def _as_text(cell: Cell) -> str:
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell) if isinstance(cell, str) else quote(cell)


def _fill_names(table: Table, label: str) -> dict[int, str]:
    """Where a name is typed on row after row, a blank between two names could be either."""
    names, index = _read_names(table, label), table.labels[label].index
    repeated = any(a in names and names[a] == names.get(b) for a, b in pairwise(table.rows))
    above: str | None = None
    blanks: list[int] = []
    filled = dict(names)
    for row in sorted(table.rows + table.headings):
        if row in names:
            if above and (not repeated or names[row] == above):
                filled.update(dict.fromkeys(blanks, above))
            above, blanks = names[row], []
        elif index in table.sheet.rows[row]:  # a heading or "NA" ends the block
            filled.update(dict.fromkeys(blanks, above) if above else {})
            above, blanks = None, []
        else:
            blanks.append(row)
    return filled | (dict.fromkeys(blanks, above) if above else {})


def _fill_blocks(
    table: Table,
    label: str,
    given: dict[int, Label],
    groups: Mapping[int, Hashable],
    other: Mapping[int, object],
) -> dict[int, Label]:
    """Fill down a day or replicate that is typed once a block. Elsewhere a blank is a slip."""
    if len({(groups[row], value) for row, value in given.items()}) < len(given):
        return given
    filled, index = dict(given), table.labels[label].index
    for above, row in pairwise(sorted(table.rows + table.headings)):
        blank = index not in table.sheet.rows[row]
        if blank and row in other and above in filled and groups[row] == groups[above]:
            filled[row] = filled[above]
    return filled
