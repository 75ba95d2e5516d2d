"""From cells to readings in model units."""

from collections.abc import Iterator

from mct1evo.data.formats.sheet import quote
from mct1evo.data.measurements import Reading
from mct1evo.data.tables.description import SPREADS
from mct1evo.data.tables.entries import Entry
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.units import density_of, unit_factor
from mct1evo.data.tables.values import CellError, read_further, read_value, rounded


def to_reading(entry: Entry, name: str, value: float) -> Reading:
    line, experiment, replicate = entry.culture
    return Reading(line, experiment, name, entry.day, replicate, value, entry.place)


def convert(entries: list[Entry], options: Options) -> list[Reading]:
    values: list[tuple[Entry, float]] = []
    skipped: dict[str, list[str]] = {}
    for entry in entries:
        column, style = entry.column, entry.style
        try:
            if not column.known:
                values.append((entry, read_further(entry.cell, column.name, column.unit, style)))
            elif column.name != "cytometry":
                values.append((entry, _value(entry, options)))
        except CellError as error:
            if column.known:
                sheet = entry.table.sheet
                raise sheet.error(str(error), entry.row, column.index, error.offers) from None
            skipped.setdefault(column.name, []).append(entry.place)
    for name, places in skipped.items():
        more = f", and {len(places) - 1} more" * (len(places) > 1)
        options.note(places[0], f"passed over this cell of {quote(name)}{more}: not a clear number")
    spreads = [(e, value) for e, value in values if e.column.known and e.column.name in SPREADS]
    readings = [
        to_reading(entry, entry.column.name, value)
        for entry, value in values
        if not (entry.column.known and entry.column.name in SPREADS)
    ]
    return readings + list(_variances(spreads, readings, options))


def _value(entry: Entry, options: Options) -> float:
    column, name, table = entry.column, entry.column.name, entry.table
    units, setting = table.units(column, entry.row), options.units.get(name)
    if (
        column.unit_in
        and not (units or setting)
        and any(table.units(column, r) for r in column.cells)
    ):
        raise CellError(f"{name} has a unit in other rows, but none in this one")
    value = read_value(entry.cell, name, units, setting, entry.style)
    if value < 0:
        raise CellError(f"{name} cannot be negative, but is {quote(entry.cell)}")
    if name == "cells" and value == 0:
        raise CellError("the cell count is zero; leave it empty if nothing was counted")
    place = table.sheet.place(table.header, column.index)
    for unit in [*units, *filter(None, [setting])] if name == "cells" else ():
        if volume := density_of(unit):
            options.note(
                table.sheet.place(), f"cells are a density, and are read as the cells in {volume}"
            )
        if "10e" in unit.casefold():
            options.note(
                place, f"10e in {unit!r} is read as a power of ten, so that 10e6 is a million"
            )
    return value


def _variances(
    spreads: list[tuple[Entry, float]], readings: list[Reading], options: Options
) -> Iterator[Reading]:
    """From the sd of MCT1 between cells, or from its CV in per cent and the sample's mean."""
    means = {
        (r.cell_line, r.experiment, r.replicate, r.day): r.value
        for r in readings
        if r.observable == "mct1"
    }
    shares = []
    for entry, value in spreads:
        mean, column = means.get((*entry.culture, entry.day)), entry.column
        if column.name == "mct1_cv":
            if mean is None:
                raise entry.error("a CV needs the same sample's mct1 to give a variance")
            value *= mean / 100
        elif not column.unit and "mct1_sd" not in options.units:
            units = [c.unit for c in entry.table.measured if c.name == "mct1"]
            for unit in filter(None, [*units, options.units.get("mct1")]):
                if unit_factor("mct1", unit) != 1:
                    cause = f"mct1 is in {unit!r}, but its sd has no unit"
                    raise entry.error(f"{cause}; give that of mct1_sd in data.units")
        shares += [value / mean] if mean else []
        yield to_reading(entry, "mct1_variance", rounded(value**2))
    if spreads:
        first = spreads[0][0]
        header = quote(first.column.header)
        options.note(
            first.place, f"{header} is read as the spread between cells, and gives mct1_variance"
        )
        if shares and max(shares) < 0.05:
            options.note(
                first.place,
                f"{header} is under 5% of the mean, which is too narrow for a population of cells; "
                "it may be the spread between replicates, or a CV that is not in per cent",
            )
