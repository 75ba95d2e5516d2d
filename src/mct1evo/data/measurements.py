"""Measurements as understood, in model units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Reading(NamedTuple):
    cell_line: str
    experiment: str
    observable: str  # a name in OBSERVABLES, or the name of a further numeric column
    day: float
    replicate: str
    value: float
    place: str  # for messages, such as "data.xlsx, sheet 'measurements', cell E5"


@dataclass(frozen=True)
class Measurements:
    """Readings are sorted, so that the order of a file's rows and columns changes nothing."""

    readings: tuple[Reading, ...]
    units: Mapping[str, str]  # of each observable that has a reading
    experiments: Mapping[str, str]  # the place where each is first named
    notes: tuple[str, ...] = ()  # what the reader passed over, to tell the user
