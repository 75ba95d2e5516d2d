"""An experiment: where the culture starts, and when its medium is replaced."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES, STATES, observed


@dataclass(frozen=True)
class Experiment:
    """On the day of a medium change, a solver reports the values before the change."""

    initial: Mapping[str, float]  # a value for each state on day 0
    medium_changes: Sequence[Mapping[str, float]] = ()  # day, glucose and lactate, by rising day

    @cached_property
    def start(self) -> Array:
        return np.array([self.initial[name] for name in STATES], dtype=float)

    @cached_property
    def on_day_0(self) -> dict[str, float]:
        """Every observable, the derived ones too."""
        return dict(zip(OBSERVABLES, observed(self.start).tolist(), strict=True))

    @cached_property
    def changes(self) -> Array:
        """A row of day, glucose and lactate for each change."""
        rows = [[c["day"], c["glucose"], c["lactate"]] for c in self.medium_changes]
        return np.array(rows, dtype=float).reshape(-1, 3)


def experiments_from(settings: Mapping[str, Mapping[str, Any]]) -> dict[str, Experiment]:
    return {name: Experiment(**arguments) for name, arguments in settings.items()}
