"""Days on which every tube reads high, or every tube low, as after a day's bad staining."""

from math import exp, log, sqrt
from statistics import fmean, median, variance
from typing import Any, NamedTuple

from mct1evo.model.events import steps_of
from mct1evo.study.study import Study

STANDARD_ERRORS = 3  # by which a day must lie beyond both of its neighbours

Series = dict[float, list[float]]  # the logarithm of each tube's mean, by day


class SuspectDay(NamedTuple):
    day: float
    name: str  # as the lab knows it
    tubes: int
    factor: float  # of its tubes over the days before and after

    @property
    def finding(self) -> str:
        return (
            f"On {self.name}, all {self.tubes} tubes read about {self.factor:.2g} times the MCT1 "
            "of the days before and after"
        )

    @property
    def caution(self) -> str:
        return (
            f"{self.finding}. That looks like a day's staining or gain, though a brief true "
            "response would look the same. Check that day's beads and settings."
        )


def suspect_days(study: Study) -> list[SuspectDay]:
    """Return them by day. The worst is taken out first, as it makes its neighbours look odd too."""
    series: dict[str, Series] = {}
    for reading in study.readings:
        if reading.observable == "mct1" and reading.value > 0:
            own = series.setdefault(reading.experiment, {})
            own.setdefault(reading.day, []).append(log(reading.value))
    found = []
    while shifts := [
        shift
        for day in sorted({day for own in series.values() for day in own})
        if (shift := _shift(study, series, day))
    ]:
        found.append(worst := max(shifts, key=lambda shift: abs(log(shift.factor))))
        for own in series.values():
            own.pop(worst.day, None)
    return sorted(found)


def _shift(study: Study, series: dict[str, Series], day: float) -> SuspectDay | None:
    config: Any = study.config
    tubes, spreads, experiments = [], [], []  # a tube with its neighbours' means
    for name, own in series.items():
        before = max((other for other in own if other < day), default=None)
        after = min((other for other in own if other > day), default=None)
        if day not in own or before is None or after is None:
            continue
        protocol = config.experiments[name].arguments()
        steps = steps_of(protocol["medium_changes"], protocol.get("events", ()))
        if any(before < step.day < after for step in steps):
            continue  # what was done to the culture may explain a turn
        tubes += [(value, fmean(own[before]), fmean(own[after])) for value in own[day]]
        near = (own[each] for each in (before, day, after))
        spreads += [variance(values) / len(values) for values in near if values[1:]]
        experiments.append(name)
    if len(tubes) < 2:
        return None
    error = sqrt(2 * (config.posterior.day_error**2 + fmean(spreads or [0]) / len(experiments)))
    left_behind = median(abs(first - last) for _, first, last in tubes)
    for sign in (1, -1):
        beyond = [min(sign * (own - first), sign * (own - last)) for own, first, last in tubes]
        if min(beyond) > 0 and median(beyond) > max(STANDARD_ERRORS * error, left_behind):
            factor = exp(median(own - (first + last) / 2 for own, first, last in tubes))
            return SuspectDay(day, _name(study, experiments[0], day), len(tubes), factor)
    return None


def _name(study: Study, experiment: str, day: float) -> str:
    if late := study.measurements.late_starts.get((study.cell_line, experiment)):
        return f"day {day + late:g} of the file (day {day:g} here)"
    return f"day {day:g}"
