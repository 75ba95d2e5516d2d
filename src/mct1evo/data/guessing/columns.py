"""Which of the columns that claim a name is read."""

import re
from collections.abc import Callable
from dataclasses import replace

from mct1evo.data.formats.sheet import Cell, quote
from mct1evo.data.guessing.alike_columns import agree, header_place, second_column, told_apart
from mct1evo.data.guessing.headers import Column, filled
from mct1evo.data.guessing.layout import Region
from mct1evo.data.guessing.names import Rank, key, meaning_of, misspelt, qualifiers
from mct1evo.data.tables.dates import parse_clock, parse_date
from mct1evo.data.tables.description import LABELS, MEASURED, SPREADS
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.units import MOLAR_MASSES, looks_like_unit, unit_factor, unknown_unit
from mct1evo.data.tables.values import is_plain_number, parse_number


def choose_columns(region: Region, columns: list[Column], options: Options) -> list[Column]:
    """At most one column for each label, and for each replicate of each quantity."""
    columns = _attach_units(region, _without_replicate_spreads(region, columns, options))
    if any(c.known and c.day is not None for c in columns):  # the headers give a surer time
        stray = [c for c in columns if key(c.own) == "elapsed" and c.rank == Rank.POSSIBLE]
        columns = [c.as_further() if c in stray else c for c in columns]
    chosen = [column for column in columns if not column.known]
    claims: dict[str, list[Column]] = {"experiment": [], "replicate": []}
    for column in columns:
        if column.known:
            claims.setdefault(column.name, []).append(column)
    for name, rivals in claims.items():
        unused = name in ("variable", "value", "unit") or _is_outdone(name, claims)
        winners = [] if unused or not rivals else _winners(region, rivals, claims, options)
        chosen += [_checked_unit(region, column, options) for column in winners]
        for column in rivals:
            if any((c.index, c.rows) == (column.index, column.rows) for c in winners):
                continue
            if column.rank <= Rank.OURS and winners:
                why = "data.columns" if name in options.columns else quote(winners[0].own)
                options.note(header_place(region, column), f"passed over, as {why} gives {name}")
            elif name == "experiment" and column.rank == Rank.POSSIBLE and not claims["replicate"]:
                claims["replicate"].append(replace(column, name="replicate"))  # runs of a condition
            else:
                chosen.append(column.as_further())
                if winners and name in MEASURED and not column.statistic:
                    read = f"{quote(winners[0].own)} is; if that is wrong, set data.columns"
                    options.note(
                        header_place(region, column),
                        f"{quote(column.own)} is not read as {name}, since {read}",
                    )
    _note_guesses(region, chosen, options)
    # The parts of one label keep the order in which data.columns lists them.
    first = {c.name: c.index for c in reversed(chosen) if c.known and c.name in LABELS}
    return sorted(chosen, key=lambda c: first.get(c.name, c.index) if c.known else c.index)


def _is_outdone(name: str, claims: dict[str, list[Column]]) -> bool:
    """The variance goes before the sd, and that before the CV, unless a setting says otherwise."""
    order = [other for other in ("mct1_variance", *SPREADS) if other in claims]
    given = [other for other in order if any(column.rank < Rank.OURS for column in claims[other])]
    return name in order and name != (given or order)[0]


def _without_replicate_spreads(
    region: Region, columns: list[Column], options: Options
) -> list[Column]:
    """Beside "glucose SD" or "N", an sd of MCT1 is between replicates and not between cells."""
    summarised = any(
        (c.statistic == "spread" and c.name in ("cells", "glucose", "lactate"))
        or key(c.header) == "mct1n"
        for c in columns
    )
    for column in columns if summarised else ():
        if column.name in SPREADS and column.rank >= Rank.OURS:
            options.note(
                header_place(region, column),
                f"{quote(column.header)} is taken as the spread between replicates, and not used; "
                f"if it is between cells, name it as {column.name} in data.columns",
            )
            columns = [c.as_further() if c is column else c for c in columns]
    return columns


def _attach_units(region: Region, columns: list[Column]) -> list[Column]:
    for units in list(columns):
        if units.rows is None and (served := _served_by(region, units, columns)):
            columns = [
                replace(column, unit_index=units.index) if column in served else column
                for column in columns
                if column.index != units.index
            ]
    return columns


def _served_by(region: Region, units: Column, columns: list[Column]) -> list[Column]:
    """A column of units serves the quantity that it names, or those that it fits."""
    found = re.fullmatch(r"(?i)(.*?)[\W_]*units?", units.own)
    about = meaning_of(found[1]).name if found and found[1] else units.name
    quantities = [c for c in columns if c.known and c.name in (*MEASURED, "day") and c != units]
    if found and found[1] and about != "value":
        return [column for column in quantities if column.name == about]
    if about not in ("unit", "value"):
        return []
    cells = {str(cell) for _, cell in filled(region, units)}
    fitting = [c for c in quantities if any(unit_factor(c.name, unit) for unit in cells)]
    left = [column for column in quantities if column.index == units.index - 1]
    of_time = any(column.name == "day" and column in fitting for column in left)
    if any(column.rows for column in quantities) and not of_time:
        return [column for column in quantities if column.rows]
    if sum(column.name == "unit" for column in columns) == 1 and fitting:
        return [column for column in fitting if not column.unit or column in left]
    words = [word for cell in cells for word in re.findall(r"[^\W\d]+|%", cell)]
    return [c for c in left if c in fitting or any(map(looks_like_unit, words))]


def _winners(
    region: Region, rivals: list[Column], claims: dict[str, list[Column]], options: Options
) -> list[Column]:
    name = rivals[0].name
    if name in options.columns:
        rivals = [column for column in rivals if column.rank <= Rank.SETTING_STEM] or rivals
    if name == "day":
        return _time_columns(region, rivals, options)
    if name not in LABELS:
        rivals = _plausible(region, rivals, has_days="day" in claims)
    if not rivals:
        if lost := next((c for c in claims[name] if c.free and c.rank <= Rank.OURS), None):
            cause = f"{quote(lost.header)} may or may not be {name}; say which in data.tables"
            if lost.unit:
                raise region.sheet.error(cause, region.header, lost.index)
            options.note(header_place(region, lost), f"not fitted: {cause}")
        return []
    best = min(column.rank for column in rivals)
    tied = [column for column in rivals if column.rank == best]
    if not isinstance(listed := options.columns.get(name, ""), str):
        return [
            c
            for header in listed
            for c in rivals
            if key(header) in (key(c.own), key(c.as_further().name))
        ]
    if name in LABELS:
        return [_one_label(region, tied, options)]
    return told_apart(region, tied, bool(claims["experiment"]), options)


def _plausible(region: Region, rivals: list[Column], has_days: bool) -> list[Column]:
    """Without statistics, and without what only shares a word with the quantity."""

    def fits(column: Column) -> bool:
        if column.rank == Rank.SETTING:
            return True
        if column.free and sum(other.group == column.group for other in rivals) == 1:
            return False
        if column.name == "cytometry":
            return any(not is_plain_number(cell) for _, cell in filled(region, column))
        if column.rank > Rank.OURS:
            numbers = any(parse_number(cell) for _, cell in filled(region, column))
            relative = re.match(r"%|log|ln|fold", column.doubt) or (
                column.doubt and column.name != "cells"
            )
            if not numbers or (relative and column.name not in MOLAR_MASSES):
                return False
        return column.statistic != "spread" and not (has_days and column.day is not None)

    rivals = [column for column in rivals if fits(column)]
    for wanted in (
        lambda column: column.statistic in ("", "mean"),
        lambda column: not column.statistic or column.rank <= Rank.OURS,
        lambda column: not column.doubt or column.rank <= Rank.OURS,
    ):
        rivals = list(filter(wanted, rivals)) or rivals
    return rivals


def _one_label(region: Region, tied: list[Column], options: Options) -> Column:
    """Of guessed labels, the one that tells the most rows apart, if it implies the others."""
    values = {column: dict(filled(region, column)) for column in tied}
    finest = max(tied, key=lambda column: len(set(values[column].values())))
    pairs = {tuple(values[column].get(row) for column in tied) for row in values[finest]}
    if len(tied) > 1 and (finest.rank <= Rank.OURS or len(pairs) > len({*values[finest].values()})):
        raise second_column(region, tied)
    return finest


def _time_columns(region: Region, rivals: list[Column], options: Options) -> list[Column]:
    """Elapsed time goes before dates. A date takes the time of day from its neighbour."""

    def mostly(column: Column, parse: Callable[[Cell], object]) -> bool:
        cells = [cell for _, cell in filled(region, column)]
        return 2 * sum(parse(cell) not in (None, {}) for cell in cells) > len(cells)

    rivals = [column for column in rivals if any(filled(region, column))] or rivals
    dates = [column for column in rivals if mostly(column, parse_date)]
    clocks = [column for column in rivals if mostly(column, parse_clock)]
    numbers = [
        c for c in rivals if c not in dates + clocks and not (c.doubt and c.rank > Rank.OURS)
    ]
    if dates:
        numbers = [
            c for c in numbers if mostly(c, parse_number) and (c.unit or c.rank <= Rank.OURS)
        ]
    candidates = numbers or dates or clocks or rivals
    best = min(column.rank for column in candidates)
    tied = [column for column in candidates if column.rank == best]
    if len(tied) > 1:
        if not (numbers and agree(region, tied, lambda a, b: abs(a - b) < 1)):
            raise second_column(region, tied)
        tied = [min(tied, key=lambda column: unit_factor("day", column.unit) or 1)]
    if tied[0] in dates and len(clocks) == 1:
        return [tied[0], replace(clocks[0], name="clock", unit="", doubt="")]
    return tied


def _checked_unit(region: Region, column: Column, options: Options) -> Column:
    name, row = column.name, min(column.rows or [region.header])
    if column.doubt:
        words = qualifiers(column.doubt, name).rest
        sure = "/" in column.doubt or any(map(looks_like_unit, words))
        if sure or name not in options.units:
            way_out = "" if sure else "; if it is no unit, give the true one in data.units"
            raise region.sheet.error(unknown_unit(name, column.doubt) + way_out, row, column.index)
    if column.unit and unit_factor(name, column.unit) is None:
        raise region.sheet.error(unknown_unit(name, column.unit), row, column.index)
    return column


def _note_guesses(region: Region, columns: list[Column], options: Options) -> None:
    read = {column.name for column in columns if column.known}
    noted = set()
    for column in columns:
        place, header, name = header_place(region, column), quote(column.header), column.name
        if not column.known:
            # In a long table, a slip in a variable's name loses just that row.
            meant = misspelt(column.name)
            if meant and (meant not in read or (column.rows and len(column.rows) == 1)):
                cause = f"{header} is not read as {meant}"
                options.note(place, f"{cause}; if it is a slip, mend it or name it in data.columns")
        elif name not in noted:
            noted.add(name)
            if column.rank > Rank.OURS and name != "clock":
                unit = column.unit or options.units.get(name) or "mM" * (name in MOLAR_MASSES)
                unit = f", in {unit}" if unit and not column.unit_index else ""
                options.note(
                    place, f"{header} is read as {name}{unit}; if that is wrong, set data.columns"
                )
            renamed = column.rank < Rank.OURS < meaning_of(column.own).rank
            stated = column.unit or column.unit_index or name in options.units
            if name in MOLAR_MASSES and renamed and not stated:
                options.note(place, f"{quote(column.own)} is read in mM; if not, set data.units")
            if column.statistic == "mean" and name != "mct1":
                options.note(place, f"{header} is a mean, and is read as one replicate")
