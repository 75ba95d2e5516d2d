"""Measurements as understood, in model units."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from mct1evo.data.cytometry.statistics import Summary
from mct1evo.model.quantities import PAPERS_MARKER

UNNAMED_CELL_LINE = "unnamed"


class Reading(NamedTuple):
    cell_line: str
    experiment: str
    observable: str  # a name in OBSERVABLES, or the name of a further numeric column
    day: float
    replicate: str
    value: float
    place: str  # for messages, such as "data.xlsx, sheet 'measurements', cell E5"


class Distribution(NamedTuple):
    """Of MCT1 in one sample."""

    cell_line: str
    experiment: str
    day: float
    replicate: str
    summary: Summary
    file: Path


@dataclass(frozen=True)
class Measurements:
    """Readings are sorted, so that the order of a file's rows and columns changes nothing."""

    readings: tuple[Reading, ...]
    units: Mapping[str, str]  # of each observable that has a reading
    experiments: Mapping[str, str]  # the place where each is first named
    notes: tuple[str, ...] = ()  # what the reader guessed, doubts or passed over, to tell the user
    distributions: tuple[Distribution, ...] = ()  # of the samples that have an FCS file
    cautions: tuple[str, ...] = ()  # what may mislead the verdict, for the top of the report
    tables: tuple[Mapping[str, Any], ...] = ()  # the description that was followed
    # The file's day of a first sample that counts as day 0, by cell line and experiment.
    late_starts: Mapping[tuple[str, str], float] = field(default_factory=dict)
    channel: str | None = None  # of the cytometry files, if they were read
    marker: str = PAPERS_MARKER  # its name, from the config, the channel or data.columns

    def own_words(self) -> list[str]:
        """Return the user's names that may stand in a sentence of ours."""
        lines = dict.fromkeys(reading.cell_line for reading in self.readings)
        return [*self.experiments, *lines, *self.units, *(d.file.name for d in self.distributions)]
