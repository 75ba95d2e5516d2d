"""The cell line, experiment, time and replicate of each row, with blanks filled from above."""

import re
from collections.abc import Hashable, Mapping
from itertools import pairwise
from typing import Any, TypeVar

from mct1evo.data.formats.sheet import Cell, Unusable, quote
from mct1evo.data.tables.table import Column, Table
from mct1evo.data.tables.times import Time
from mct1evo.data.tables.units import plain_symbols

_SUMMARIES = {"mean", "average", "avg", "median", "sd", "std", "stdev", "sem", "total", "sum"}
_JOINTS = {"cell_line": " ", "experiment": " ", "replicate": "-"}

Label = TypeVar("Label")


def joined(*parts: Mapping[str, Any]) -> dict[str, Any]:
    """The names of a culture, of which a table, a row and a column may each give a part."""
    return {
        label: joint.join([part[label] for part in parts if part.get(label)])
        for label, joint in _JOINTS.items()
    }


def read_labels(table: Table, times: dict[int, Time]) -> dict[int, dict[str, Any]]:
    """For each row that holds a measurement, the labels that the table has a column for."""
    labels: dict[str, dict[int, Any]] = {
        name: _with_further_parts(table, name, _fill_names(table, column))
        for name in ("cell_line", "experiment")
        if (column := table.label(name))
    }
    groups = {row: tuple(names.get(row) for names in labels.values()) for row in table.rows}
    flasks, days = table.label("replicate"), table.label("day")
    replicates = _read_names(table, flasks) if flasks else {}
    long = any(column.long for column in table.measured)
    if days:
        others = table.grid if long else replicates
        labels = {"day": _fill_blocks(table, days, times, groups, others)} | labels
    if flasks:
        named = _fill_blocks(table, flasks, replicates, groups, times)
        labels["replicate"] = named = _with_further_parts(table, "replicate", named)
        # Counts may have no well, as it was used up, beside glucose that has one.
        unnamed = [c.cells for c in table.measured if c.known and named.keys().isdisjoint(c.cells)]
        named |= {row: "" for cells in unnamed for row in cells}

    needed = {row for column in table.measured if column.known for row in column.cells}
    early = {row for row, time in times.items() if isinstance(time, float) and time < 0}
    for name in labels.keys() - {"day"}:  # a seeding row is passed over, and needs no labels
        labels[name] = dict.fromkeys(early, "") | labels[name]
    for row in sorted(needed):
        for name, values in labels.items():
            if row not in values:
                index = table.labels[name][0].index
                mark = table.sheet.rows[row].get(index)
                why = f" ({quote(mark)} gives none)" if mark else ""
                raise table.sheet.error(f"the row has values but no {name}{why}", row, index)
    return {
        row: {name: values[row] for name, values in labels.items()}
        for row in table.rows
        if all(row in values for values in labels.values())
    }


def _with_further_parts(table: Table, label: str, names: dict[int, str]) -> dict[int, str]:
    """A blank in a label's second column adds nothing, unless it is typed once a block."""
    for column in table.labels[label][1:]:
        groups = {row: names.get(row) for row in table.rows}
        parts = _fill_blocks(table, column, _read_names(table, column), groups, table.grid)
        names = {
            row: _JOINTS[label].join(filter(None, [name, parts.get(row)]))
            for row, name in names.items()
        }
    return names


def _read_names(table: Table, column: Column) -> dict[int, str]:
    names = {}
    spellings: dict[str, tuple[str, int]] = {}
    for row, cell in column.cells.items():
        if isinstance(cell, Unusable):
            raise table.sheet.error(cell.cause, row, column.index)
        name = names[row] = _as_text(cell)
        spelling, first = spellings.setdefault(_loosely(name), (name, row))
        if spelling != name:
            other = f"{quote(spelling)} in {table.sheet.cell_name(first, column.index)}"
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
    if isinstance(cell, str) and re.fullmatch(r"\d([.,]\d+)?E\+0\d", cell):  # by a number format
        cell = float(cell.replace(",", "."))
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell) if isinstance(cell, str) else quote(cell)


def _fill_names(table: Table, column: Column) -> dict[int, str]:
    """Where a name is typed on row after row, a blank between two names could be either."""
    names, index = _read_names(table, column), column.index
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
    column: Column,
    given: dict[int, Label],
    groups: Mapping[int, Hashable],
    other: Mapping[int, object],
) -> dict[int, Label]:
    """Fill down a day or replicate that is typed once a block. Elsewhere a blank is a slip."""
    if len({(groups[row], value) for row, value in given.items()}) < len(given):
        return given
    filled, index = dict(given), column.index
    for above, row in pairwise(sorted(table.rows + table.headings)):
        blank = index not in table.sheet.rows[row]
        if blank and row in other and above in filled and groups[row] == groups[above]:
            filled[row] = filled[above]
    return filled
