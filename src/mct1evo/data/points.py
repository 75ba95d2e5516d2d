"""The points that a model is fitted to: replicates, their mean, and an sd."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import Any

from mct1evo.data.measurements import Reading
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES


@dataclass(frozen=True)
class Point:
    experiment: str
    observable: str
    day: float
    replicates: tuple[float, ...]
    sd: float
    labels: tuple[str, ...] = ()  # of the replicates, if they have any

    @property
    def cultures(self) -> list[str]:
        """Name each replicate's culture, which is the same on every day: by label, or by place."""
        return [*self.labels] or [f"#{place}" for place in range(len(self.replicates))]

    @property
    def mean(self) -> float:
        return fmean(self.replicates)


def by_point(readings: Iterable[Reading]) -> dict[tuple[str, str, float], list[Reading]]:
    """One cell line's readings by experiment, observable and day."""
    groups: dict[tuple[str, str, float], list[Reading]] = {}
    for reading in readings:
        groups.setdefault((reading.experiment, reading.observable, reading.day), []).append(reading)
    return groups


def fitted_points(
    readings: Iterable[Reading], experiments: Sequence[str], noise: Mapping[str, Any]
) -> list[Point]:
    """Day 0 is the initial state and is not fitted. `noise` is that section of the config."""
    return [
        Point(
            experiment,
            observable,
            day,
            tuple(reading.value for reading in group),
            _sd(group, **noise),
            tuple(reading.replicate for reading in group),
        )
        for (experiment, observable, day), group in by_point(readings).items()
        if experiment in experiments and observable in OBSERVABLES and day > 0
    ]


def unweighted_points(readings: Iterable[Reading], experiments: Sequence[str]) -> list[Point]:
    """For a likelihood that learns the noise, and so needs no sd."""
    fixed = dict.fromkeys(OBSERVABLES, 1.0)
    noise = {"relative_floor": 0, "absolute_floor": {}, "fixed": fixed}
    return fitted_points(readings, experiments, noise)


def floored(points: Iterable[Point], share: float) -> list[Point]:
    """The points with an sd of at least this share of their mean."""
    return [replace(point, sd=max(point.sd, share * point.mean)) for point in points]


def _sd(
    group: list[Reading],
    *,
    relative_floor: float,
    absolute_floor: Mapping[str, float],
    fixed: Mapping[str, float],
) -> float:
    first, values = group[0], [reading.value for reading in group]
    if first.observable in fixed:
        return fixed[first.observable]
    spread = stdev(values) if len(values) > 1 else 0.0
    sd = max(spread, relative_floor * fmean(values), absolute_floor.get(first.observable, 0.0))
    if sd == 0:
        cause = "one replicate" if len(values) == 1 else "identical replicates"
        relative = "noise.relative_floor, " if first.value else ""  # no share of 0 is above 0
        raise InputError(
            f"{first.place}: {first.observable} on day {first.day:g} of {first.experiment!r} has "
            f"{cause}, so no sd; set {relative}noise.absolute_floor.{first.observable} or "
            f"noise.fixed.{first.observable} in the config"
        )
    return sd
