"""Warnings of readings that no culture gives, with the unit that would explain them."""

import math
from collections.abc import Iterator, Sequence

from mct1evo.data.measurements import Reading
from mct1evo.data.tables.units import USUAL_UNITS, unit_factor

# The highest value of a time course, in model units: the least and the most that is credible.
_PEAKS = {"glucose": (0.1, 80), "lactate": (0.05, 100), "cells": (100, 1e12), "day": (0.1, 90)}
_USUAL_PEAK = 15  # mM


def is_plausible(name: str, peak: float) -> bool:
    least, most = _PEAKS.get(name, (0, math.inf))
    return not peak or least <= peak <= most


def are_plausible(readings: Sequence[Reading]) -> bool:
    last = max((reading.day for reading in readings), default=0)
    return is_plausible("day", last) and not (readings and any(doubts(readings, {})))


def doubts(readings: Sequence[Reading], units: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Places and warnings. `units` are those in which each quantity was read, if any."""
    for name in ("glucose", "lactate"):
        peak = _peak(readings, name)
        if peak and not is_plausible(name, peak.value):
            typed = peak.value / (unit_factor(name, units.get(name, "")) or 1)
            side = "above" if peak.value > _USUAL_PEAK else "below"
            found = f"{name} peaks at {peak.value:.4g} mM, far {side} what a culture medium holds"
            yield peak.place, _advice(found, name, _likely_units(name, typed), units)
    peak = _peak(readings, "cells")
    if peak and peak.value < _PEAKS["cells"][0]:
        found = f"there are at most {peak.value:.4g} cells, so the file may count in millions"
        yield peak.place, _advice(found, "cells", ["10^6"], units)
    elif peak and peak.value > _PEAKS["cells"][1]:
        yield peak.place, f"there are {peak.value:.4g} cells; is the unit's factor applied twice?"
    last = max(readings, key=lambda reading: reading.day)
    half_days = last.day >= 48 and all(reading.day % 12 == 0 for reading in readings)
    if "day" not in units and (last.day > _PEAKS["day"][1] or half_days):
        found = f"the last sample is on day {last.day:g}, so the times may be hours"
        likely = [
            unit
            for unit in ("h", "min", "s")
            if is_plausible("day", last.day * (unit_factor("day", unit) or 1))
        ]
        yield last.place, _advice(found, "day", likely[:1], units)


def _likely_units(name: str, typed: float) -> list[str]:
    """The one that makes the peak most usual, and others that make it credible."""
    peaks = {unit: typed * (unit_factor(name, unit) or 1) for unit in USUAL_UNITS[name]}
    best, *others = sorted(peaks, key=lambda unit: abs(math.log(peaks[unit] / _USUAL_PEAK)))
    return [best] * is_plausible(name, peaks[best]) + [u for u in others if 1 <= peaks[u] <= 60]


def _peak(readings: Sequence[Reading], name: str) -> Reading | None:
    return max((r for r in readings if r.observable == name), key=lambda r: r.value, default=None)


def _advice(found: str, name: str, likely: list[str], units: dict[str, str]) -> str:
    if not likely:
        return found
    remedy = f"set data.units to {{{name}: {likely[0]}}}"
    remedy = f"correct {units[name]!r}" if name in units else remedy
    return f"{found}; the unit is likely {' or '.join(likely)}: if so, {remedy}"
