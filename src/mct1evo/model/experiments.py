"""An experiment: where the culture starts, and what is done to it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from mct1evo.model.errors import InputError
from mct1evo.model.events import Step, factor_names, steps_of
from mct1evo.model.model import Model, model_for
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES, STATES, observed

# Where each part starts in a row of `Experiment.changes`.
WHEN, KEEP = 0, 1
MEDIUM, ADD = 2, 4  # glucose and lactate; a medium below 0 stays as it is
SCALE = 6  # for each parameter a factor, and then a column that holds it instead, if 0 or more
# `Experiment.seeding` holds the initial STATES, and then these.
SEEDING = ("_sorted_shift", "_sorted_spread")
UNCERTAIN = len(STATES) + len(SEEDING)  # the columns of `uncertain_start`, or −1


@dataclass(frozen=True)
class Experiment:
    """On the day of a medium change or an event, a solver reports the values before it."""

    initial: Mapping[str, float]  # a value for each state on day 0, before any sorting
    medium_changes: Sequence[Mapping[str, float]] = ()  # day, glucose and lactate
    events: Sequence[Mapping[str, Any]] = ()  # day, and any of add, keep_cells and scale
    sorted: Mapping[str, float] | None = None  # the share at the `top`, `middle` or `bottom`
    # The parameters that hold the marker's mean and its CV on day 0, in place of `initial`.
    uncertain_start: Sequence[str] = ()
    model: Model = field(default=None)  # type: ignore[assignment]  # by default the paper's

    def __post_init__(self) -> None:
        if self.model is None:
            papers = model_for(self.uncertain_start, experiments=[{"events": self.events}])
            object.__setattr__(self, "model", papers)
        if missing := [name for name in factor_names(self.events) if name not in self.model.names]:
            raise InputError(f"no value for the factor {', '.join(missing)}, which an event uses")

    @cached_property
    def sorted_range(self) -> tuple[float, float]:
        """The cells that are kept lie between these quantiles of what the sorter reads."""
        part, share = next(iter((self.sorted or {"top": 1}).items()))
        lowest = {"bottom": 0, "middle": (1 - share) / 2, "top": 1 - share}[part]
        return lowest, 1 if part == "top" else lowest + share

    @cached_property
    def _sorted_moments(self) -> tuple[float, float]:
        """The mean and the variance of that part of a standard Gaussian."""
        lower, upper = self.sorted_range
        mean, square, normal = 0.0, 1.0, NormalDist()
        for quantile, sign in ((lower, 1), (upper, -1)):
            if 0 < quantile < 1:
                cut = normal.inv_cdf(quantile)
                edge = sign * normal.pdf(cut) / (upper - lower)
                mean, square = mean + edge, square + cut * edge
        return mean, square - mean**2

    @cached_property
    def start(self) -> Array:
        """The states on day 0 as they are given. Sorted cells have that part's moments."""
        state, (shift, spread) = dict(self.initial), self._sorted_moments
        state["mct1"] += shift * math.sqrt(state["mct1_variance"])
        state["mct1_variance"] *= spread
        return np.array([state[name] for name in STATES], dtype=float)

    @cached_property
    def on_day_0(self) -> dict[str, float]:
        """Every observable, the derived ones too."""
        return dict(zip(OBSERVABLES, observed(self.start).tolist(), strict=True))

    @cached_property
    def seeding(self) -> Array:
        """The start, for the solvers."""
        columns = [self.model.names.index(name) for name in self.uncertain_start] or [-1, -1]
        return np.array([*map(self.initial.get, STATES), *self._sorted_moments, *columns], float)

    def values(self, row: Array) -> dict[str, Any]:
        """Of all names in the formulas of the start and of the cytometer."""
        values: dict[str, Any] = self.model.by_name(row)
        mean, variance = self.initial["mct1"], self.initial["mct1_variance"]
        if self.uncertain_start:
            mean, cv = map(values.__getitem__, self.uncertain_start)
            variance = (cv * mean) ** 2
        sorting = dict(zip(SEEDING, self._sorted_moments, strict=True))
        return values | sorting | {"_start_mean": mean, "_start_variance": variance}

    @cached_property
    def steps(self) -> list[Step]:
        return steps_of(self.medium_changes, self.events)

    @cached_property
    def changes(self) -> Array:
        """A row for each step, for the solvers. One more comes first, and fills in the medium."""
        seeding = Step(0.0, medium={name: self.initial[name] for name in ("glucose", "lactate")})
        return np.array([self._as_row(step) for step in [seeding, *self.steps]], dtype=float)

    def check_rows(self, rows: Array) -> None:
        """Compiled code would read past the end of a short row."""
        if rows.shape[-1] != len(self.model.names):
            names = ", ".join(self.model.names)
            raise ValueError(f"a row of {rows.shape[-1]} values does not match the columns {names}")

    def scaled(self, row: Array, step: Step) -> Array:
        """The parameters from this step on. No factor gives a threshold to a set that has none."""
        numbers, columns = np.reshape(self._as_row(step)[SCALE:], (2, -1))
        factors = np.where(columns < 0, numbers, row[columns.astype(int)])
        return row * np.where(row < math.inf, factors, 1)

    def _as_row(self, step: Step) -> list[float]:
        names = self.model.names
        factors = [step.scale.get(name, 1.0) for name in names]
        return [
            step.day,
            step.keep_cells,
            *(step.medium.get(name, -1.0) for name in ("glucose", "lactate")),
            *(step.add.get(name, 0.0) for name in ("glucose", "lactate")),
            *(1.0 if isinstance(factor, str) else factor for factor in factors),
            *(names.index(factor) if isinstance(factor, str) else -1.0 for factor in factors),
        ]


def experiments_from(
    settings: Mapping[str, Mapping[str, Any]], model: Model
) -> dict[str, Experiment]:
    return {name: Experiment(**arguments, model=model) for name, arguments in settings.items()}


class ParameterSet(NamedTuple):
    values: Mapping[str, float]
    variant: Mapping[str, Any] | None = None

    def run(self, arguments: Mapping[str, Any]) -> tuple[Array, Experiment]:
        """Its row, and an experiment that takes it."""
        model = model_for(self.values, self.variant, [arguments])
        return model.row(self.values), Experiment(**arguments, model=model)

    def experiments(self, settings: Mapping[str, Mapping[str, Any]]) -> dict[str, Experiment]:
        """They all take the same rows."""
        return experiments_from(settings, model_for(self.values, self.variant, settings.values()))
