"""Warnings of readings that no culture gives, with the unit that would explain them."""

import math
from collections.abc import Iterator

from mct1evo.data.measurements import Reading
from mct1evo.data.tables.units import unit_factor

# The highest reading of a time course, in mM: the least and the most that is credible.
_PEAKS = {"glucose": (0.1, 80), "lactate": (0.05, 100)}
_USUAL_PEAK = 15
_UNITS = ("mM", "g/l", "mg/dl", "µM", "mg/l", "M")
_FEWEST_CELLS, _MOST_CELLS = 100, 1e12
_LONGEST_DAYS = 90


def doubts(readings: list[Reading], units: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Places and warnings. `units` are those in which each quantity was read, if any."""
    for name, (least, most) in _PEAKS.items():
        peak = _peak(readings, name)
        if peak and peak.value and not least <= peak.value <= most:
            likely = _likely_units(name, peak.value / (unit_factor(name, units.get(name, "")) or 1))
            side = "above" if peak.value > most else "below"
            found = f"{name} peaks at {peak.value:.4g} mM, far {side} what a culture medium holds"
            yield peak.place, _advice(found, name, likely, units)
    peak = _peak(readings, "cells")
    if peak and peak.value < _FEWEST_CELLS:
        found = f"there are at most {peak.value:.4g} cells, so the file may count in millions"
        yield peak.place, _advice(found, "cells", ["10^6"], units)
    elif peak and peak.value > _MOST_CELLS:
        yield peak.place, f"there are {peak.value:.4g} cells; is the unit's factor applied twice?"
    last = max(readings, key=lambda reading: reading.day)
    half_days = last.day >= 48 and all(reading.day % 12 == 0 for reading in readings)
    if "day" not in units and (last.day > _LONGEST_DAYS or half_days):
        found = f"the last sample is on day {last.day:g}, so the times may be hours"
        yield last.place, _advice(found, "day", ["h"], units)


def _likely_units(name: str, typed: float) -> list[str]:
    """The one that makes the peak most usual, and others that make it credible."""
    peaks = {unit: typed * (unit_factor(name, unit) or 1) for unit in _UNITS}
    best, *others = sorted(peaks, key=lambda unit: abs(math.log(peaks[unit] / _USUAL_PEAK)))
    return [best, *(unit for unit in others if 1 <= peaks[unit] <= 60)]


def _peak(readings: list[Reading], name: str) -> Reading | None:
    return max((r for r in readings if r.observable == name), key=lambda r: r.value, default=None)


def _advice(found: str, name: str, likely: list[str], units: dict[str, str]) -> str:
    remedy = f"set data.units to {{{name}: {likely[0]}}}"
    remedy = f"correct {units[name]!r}" if name in units else remedy
    return f"{found}; the unit is likely {' or '.join(likely)}: if so, {remedy}"
