"""Columns of one quantity: replicates, experiments, or one value in two units. Else an error."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from statistics import median
from string import ascii_uppercase

from mct1evo.data.formats.sheet import ReadingError, quote
from mct1evo.data.guessing.headers import Column, filled
from mct1evo.data.guessing.layout import Region
from mct1evo.data.guessing.names import Rank, key, meaning_of
from mct1evo.data.tables.description import LABELS
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.units import unit_factor
from mct1evo.data.tables.values import parse_number

_STAGES = re.compile(r"(?i)\b(before|after|pre|post|raw|corrected|normali[sz]ed)")


def told_apart(
    region: Region, tied: list[Column], has_experiments: bool, options: Options
) -> list[Column]:
    """Columns of one quantity, each with its own replicate, experiment or day."""
    name = tied[0].name
    tied = _numbered(tied)
    groups = {column.group for column in tied}
    grouped = len(groups) > 1 and not has_experiments and all(groups)
    if not grouped or any(_STAGES.search(group) for group in groups):
        tied = [replace(column, group="") for column in tied]
    result = []
    for cell in dict.fromkeys((column.group, column.day) for column in tied):
        alike = [column for column in tied if (column.group, column.day) == cell]
        if len(alike) > 1 and all(c.unheaded and not c.replicate for c in alike[1:]):
            _check_alike(region, alike)
            alike = [replace(c, replicate=str(number)) for number, c in enumerate(alike, 1)]
        alike = [
            column
            for column in alike
            if not column.unheaded or len(alike) == len({c.replicate for c in alike})
        ]
        tags = [column.replicate for column in alike]
        if len(alike) > 1 and (not all(tags) or len(set(tags)) < len(tags)):
            alike = [_one_of(region, alike, options)]
        elif any(column.bare_replicate for column in alike) and not _is_run(tags):
            if len(alike) > 1:
                raise second_column(region, alike)
            if alike[0].rank > Rank.SETTING_STEM:
                continue
        if len(alike) == 1 and alike[0].rank == Rank.SETTING:
            alike = [replace(alike[0], replicate="")]
        result += alike
    if any(column.replicate for column in result):
        tags = list(dict.fromkeys(column.replicate for column in result))
        options.note(
            header_place(region, result[0]),
            f"the columns of {name} are read as the replicates {', '.join(tags)}",
        )
    if any(column.group for column in result):
        listed = ", ".join(map(repr, dict.fromkeys(column.group for column in result)))
        options.note(
            region.sheet.place(region.header),
            f"the groups of columns are read as the experiments {listed}",
        )
    return result


def _numbered(tied: list[Column]) -> list[Column]:
    """A condition typed again over each of its replicates, or as R does it: low, low.1, low.2."""
    result = list(tied)
    for group in {column.group for column in tied if column.group}:
        own = [n for n, column in enumerate(tied) if column.group == group]
        tags, days = [tied[n].replicate for n in own], {tied[n].day for n in own}
        again = not any(tags) and len({key(tied[n].header) for n in own}) == 1
        if again and any(tied[n].unheaded for n in own):
            continue
        if (
            len(own) > 1
            and len(days) == 1
            and (again or tags == ["", *map(str, range(1, len(own)))])
        ):
            for number, n in enumerate(own, 1):
                result[n] = replace(tied[n], replicate=str(number), bare_replicate=False)
    return result


def _is_run(tags: list[str]) -> bool:
    """1, 2, 3 or A, B, C, but not the 5 and 25 of two media. One of a run may be missing."""
    numbers = sorted(int(t) if t.isdigit() else ascii_uppercase.find(t) + 1 for t in tags)
    missing = numbers[-1] - numbers[0] + 1 - len(numbers)
    if any("-" in tag for tag in tags) or (numbers[0] in (1, 2) and missing <= 1):
        return True
    return numbers[0] > 0 and len(numbers) > 1 and not missing


def _check_alike(region: Region, columns: list[Column]) -> None:
    """Under one header may stand replicates, but also a mean, an sd and a count."""
    first, *others = (_numbers(region, column) for column in columns)
    for column, other in zip(columns[1:], others, strict=True):
        ratios = [other[row] / first[row] for row in first if first[row] and row in other]
        if ratios and not 0.5 < median(ratios) < 2:
            raise region.sheet.error(
                f"the column has no header, and is too unlike {quote(columns[0].header)} to be a "
                "replicate of it; give it a header",
                region.header,
                column.index,
            )


def _one_of(region: Region, alike: list[Column], options: Options) -> Column:
    first = alike[0]
    if first.rank == Rank.SETTING and meaning_of(first.own).rank == Rank.OURS:
        # The setting renames nothing, so it is there to choose. The model needs spent medium.
        spent = min(alike, key=lambda c: not re.match(r"(?i)before|pre\b", c.header))
        options.note(
            header_place(region, spent),
            f"of {len(alike)} columns headed {quote(first.own)}, this one is read; for another, "
            "give data.columns its header with #2 or #3 after it",
        )
        return spent
    if agree(region, alike, lambda a, b: math.isclose(a, b, rel_tol=0.03, abs_tol=0.06)):
        return min(alike, key=lambda c: abs(math.log(unit_factor(c.name, c.unit) or 1)))
    raise second_column(region, alike)


def agree(region: Region, columns: list[Column], close: Callable[[float, float], bool]) -> bool:
    """Whether they are one quantity in different units."""
    first, *others = (_numbers(region, column) for column in columns)
    units = {unit_factor(column.name, column.unit) or 1 for column in columns}
    return len(units) == len(columns) and all(
        other.keys() == first.keys() and all(close(first[row], other[row]) for row in first)
        for other in others
    )


def _numbers(region: Region, column: Column) -> dict[int, float]:
    """Rough values in model units: enough to compare columns."""
    factor = unit_factor(column.name, column.unit) or 1
    numbers = {row: parse_number(cell) for row, cell in filled(region, column)}
    return {row: min(n.by_mark.values()) * factor for row, n in numbers.items() if n}


def second_column(region: Region, columns: list[Column]) -> ReadingError:
    first, second = columns[:2]
    same = key(first.own) == key(second.own)
    headers = [f"{c.own}#{n}" if same else c.own for n, c in enumerate(columns, 1)]
    choices = [*headers, headers] if first.name in LABELS[:3] and not same else headers
    before = quote(first.own) if first.rows else region.sheet.cell_name(region.header, first.index)
    return region.sheet.error(
        f"a second column for {first.name}, after {before}; remove one, "
        "or choose with data.columns",
        min(second.rows or [region.header]),
        second.index,
        [("columns", {first.name: choice}) for choice in choices],
    )


def header_place(region: Region, column: Column) -> str:
    return region.sheet.place(min(column.rows or [region.header]), column.index)
