"""Day 0 for a series whose first sample was taken once the cells had settled."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from mct1evo.data.measurements import Distribution, Measurements, Reading
from mct1evo.data.tables.values import rounded

LATEST_START = 1.0  # days after seeding
_NEEDED = ("cells", "glucose", "lactate", "mct1")  # on day 0, if they are measured at all

Dated = TypeVar("Dated", Reading, Distribution)


def from_first_samples(
    measurements: Measurements, anchored: Collection[str], follows: Mapping[str, str]
) -> Measurements:
    """`anchored` experiments have a start in the config. A follower keeps its leader's days."""
    firsts: dict[tuple[str, str], dict[str, Reading]] = {}
    for reading in sorted(measurements.readings, key=lambda reading: reading.day):
        if reading.observable in _NEEDED:
            firsts.setdefault(reading[:2], {}).setdefault(reading.observable, reading)
    late = {}
    for series, by_observable in firsts.items():
        first, *others = by_observable.values()
        is_whole = all(other.day == first.day for other in others)  # or it is no start
        if is_whole and 0 < first.day <= LATEST_START and series[1] not in {*anchored, *follows}:
            late[series] = first

    def moved(items: tuple[Dated, ...]) -> tuple[Dated, ...]:
        result = []
        for item in items:
            first = late.get((item.cell_line, follows.get(item.experiment, item.experiment)))
            result.append(item._replace(day=rounded(item.day - first.day)) if first else item)
        return tuple(item for item in result if item.day >= 0)

    notes = [
        f"{first.place}: {first.experiment!r} has no day 0, so its days count from its first "
        f"sample, {24 * first.day:.3g} h after seeding. So do those of its events and medium "
        f"changes. To start at seeding, set experiments.{first.experiment}.initial"
        for first in late.values()
    ]
    return replace(
        measurements,
        readings=moved(measurements.readings),
        distributions=moved(measurements.distributions),
        notes=(*measurements.notes, *notes),
        late_starts={series: first.day for series, first in late.items()},
    )
