"""An experiment: where the culture starts, and what is done to it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import NormalDist
from typing import Any, Self

import numpy as np

from mct1evo.model.errors import InputError
from mct1evo.model.events import Step, factor_names, steps_of
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.model.quantities import OBSERVABLES, PARAMETERS, STATES, observed

# Where each part starts in a row of `Experiment.changes`.
WHEN, KEEP = 0, 1
MEDIUM, ADD = 2, 4  # glucose and lactate; a medium below 0 stays as it is
SCALE = 6  # a factor for each parameter...
SOURCE = SCALE + len(PARAMETERS)  # ...unless this, at 0 or more, is the column that holds it


@dataclass(frozen=True)
class Experiment:
    """On the day of a medium change or an event, a solver reports the values before it."""

    initial: Mapping[str, float]  # a value for each state on day 0, before any sorting
    medium_changes: Sequence[Mapping[str, float]] = ()  # day, glucose and lactate
    events: Sequence[Mapping[str, Any]] = ()  # day, and any of add, keep_cells and scale
    sorted: Mapping[str, float] | None = None  # the share of the cells at the `top` or `bottom`
    # The names of a row's columns after the parameters. Left out, those that the events use.
    factors: Sequence[str] = ()

    def __post_init__(self) -> None:
        used = factor_names(self.events)
        object.__setattr__(self, "factors", tuple(self.factors or used))
        self._require(used, self.factors)

    def for_factors(self, factors: Sequence[str]) -> Self:
        """For rows that hold these factors after the parameters."""
        self._require(factor_names(self.events), factors)
        return replace(self, factors=factors)

    @staticmethod
    def _require(used: Iterable[str], given: Sequence[str]) -> None:
        if missing := [name for name in used if name not in given]:
            raise InputError(f"no value for the factor {', '.join(missing)}, which an event uses")

    @cached_property
    def start(self) -> Array:
        """The states on day 0. Sorted cells have the moments of that part of the Gaussian."""
        state = dict(self.initial)
        if self.sorted_part:
            side, share = self.sorted_part
            cut = -NormalDist().inv_cdf(share)
            shift = NormalDist().pdf(cut) / share
            state["mct1"] += side * shift * math.sqrt(state["mct1_variance"])
            state["mct1_variance"] *= 1 - shift * (shift - cut)
        return np.array([state[name] for name in STATES], dtype=float)

    @cached_property
    def sorted_part(self) -> tuple[int, float] | None:
        """+1 for the top or −1 for the bottom, and its share. None if all cells are taken."""
        for name, side in (("top", 1), ("bottom", -1)):
            if (share := (self.sorted or {}).get(name)) and share < 1:
                return side, share
        return None

    @cached_property
    def on_day_0(self) -> dict[str, float]:
        """Every observable, the derived ones too."""
        return dict(zip(OBSERVABLES, observed(self.start).tolist(), strict=True))

    @cached_property
    def steps(self) -> list[Step]:
        return steps_of(self.medium_changes, self.events)

    @cached_property
    def changes(self) -> Array:
        """A row for each step, for the solvers. One more comes first, and fills in the medium."""
        seeding = Step(0.0, medium={name: self.initial[name] for name in ("glucose", "lactate")})
        return np.array([self._as_row(step) for step in [seeding, *self.steps]], dtype=float)

    @cached_property
    def _width(self) -> int | None:
        return len(PARAMETERS) + len(self.factors) if factor_names(self.events) else None

    def check_rows(self, rows: Array) -> None:
        """Compiled code would read past the end of a short row."""
        width = rows.shape[-1]
        if width < len(PARAMETERS) or (self._width and width != self._width):
            names = ", ".join([*PARAMETERS, *self.factors])
            raise ValueError(f"a row of {width} values does not match the columns {names}")

    def scaled(self, row: Array, step: Step) -> Array:
        """The parameters from this step on. No factor gives a threshold to a set that has none."""
        values = row[: len(PARAMETERS)].copy()
        for name, factor in step.scale.items():
            if values[COLUMN[name]] < math.inf:
                values[COLUMN[name]] *= (
                    row[self._column(factor)] if isinstance(factor, str) else factor
                )
        return values

    def _column(self, factor: str) -> int:
        return len(PARAMETERS) + self.factors.index(factor)

    def _as_row(self, step: Step) -> list[float]:
        factors = [step.scale.get(name, 1.0) for name in PARAMETERS]
        return [
            step.day,
            step.keep_cells,
            *(step.medium.get(name, -1.0) for name in ("glucose", "lactate")),
            *(step.add.get(name, 0.0) for name in ("glucose", "lactate")),
            *(1.0 if isinstance(factor, str) else factor for factor in factors),
            *(self._column(factor) if isinstance(factor, str) else -1.0 for factor in factors),
        ]


def experiments_from(settings: Mapping[str, Mapping[str, Any]]) -> dict[str, Experiment]:
    """They all take the same rows, with the columns of `factors_of` after the parameters."""
    factors = factors_of(experiments := {name: Experiment(**a) for name, a in settings.items()})
    return {name: experiment.for_factors(factors) for name, experiment in experiments.items()}


def factors_of(experiments: Mapping[str, Experiment]) -> list[str]:
    return sorted({name for experiment in experiments.values() for name in experiment.factors})
