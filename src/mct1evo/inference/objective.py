"""The objective, R = Σ (mean − model)² / (2 sd²), over the unit cube of the free parameters."""

from collections.abc import Sequence
from copy import copy
from typing import Any, Self

import numpy as np
import xarray as xr

from mct1evo.data.points import Point
from mct1evo.inference.space import Space
from mct1evo.model.experiments import experiments_from
from mct1evo.model.labels import OWN_UNIT, Variable, day_axis, labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.choice import make_solver
from mct1evo.solvers.compiling import kernel
from mct1evo.solvers.interface import Solver

# The exact solver's tolerances while searching. Every R that is reported comes from its default.
SEARCH_TOLERANCE = 3e-6
SLOPE_TOLERANCE = 1e-4


@kernel
def _standardise(outputs: Array, columns: Array, target: Array, sd: Array, out: Array) -> None:
    """Compiled, since NumPy's overhead on one row would be a third of the solve."""
    for point in range(len(columns)):
        day, observable = divmod(columns[point], outputs.shape[2])
        for row in range(len(outputs)):
            out[row, point] = (target[point] - outputs[row, day, observable]) / sd[point]


class Objective:
    def __init__(self, problem: Problem, points: Sequence[Point]) -> None:
        self.problem, self.points = problem, list(points)
        self.space = Space(problem)
        self.size = len(self.space.names)
        self.experiments = experiments_from(problem.experiments, self.space.model)
        self.target = np.array([point.mean for point in points])
        self.sd = np.array([point.sd for point in points])
        self.solver, self._searching, self._sloping = (
            make_solver(**problem.solver, **accuracy)
            for accuracy in _accuracies(problem.solver["name"])
        )
        days = {p.experiment: set[float]() for p in points}
        for point in points:
            days[point.experiment].add(point.day)
        self._runs = [(self.experiments[name], np.array(sorted(days[name]))) for name in days]
        # Where each point is in the runs' outputs, laid end to end.
        outputs = [
            (name, day, o) for name in days for day in sorted(days[name]) for o in OBSERVABLES
        ]
        column = {output: index for index, output in enumerate(outputs)}
        self._columns = np.array([column[p.experiment, p.day, p.observable] for p in points])

    def _at_points(self, outputs: Array) -> Array:
        """From (row, day, observable), with the days of the runs laid end to end."""
        return outputs.reshape(len(outputs), -1).take(self._columns, axis=1)

    def _residuals(self, units: Array, solver: Solver) -> Array:
        outputs = solver.attempt_together(self.space.rows_at(units), self._runs)
        residuals = np.empty((len(units), len(self._columns)))
        _standardise(outputs, self._columns, self.target, self.sd, residuals)
        return residuals

    def residuals(self, units: Array) -> Array:
        """Standardised residuals by (row of `units`, point); NaN where a solve fails."""
        return self._residuals(units, self._searching)

    def rough_residuals(self, units: Array) -> Array:
        """The same, faster, and good only for differences between close rows."""
        return self._residuals(units, self._sloping)

    def rough_predictions(self, units: Array) -> Array:
        """The model's values at that accuracy, which is ample beside any noise."""
        return self._at_points(
            self._sloping.attempt_together(self.space.rows_at(units), self._runs)
        )

    def scores(self, units: Array) -> Array:
        """R at full accuracy; infinite where a solve fails."""
        scores = 0.5 * np.sum(self._residuals(units, self.solver) ** 2, axis=1)
        return np.where(np.isnan(scores), np.inf, scores)

    def predictions(self, rows: Array) -> Array:
        """The model's values by (solver row, point), at full accuracy. A failed solve raises."""
        outputs = [self.solver.solve(rows, *run) for run in self._runs]
        return self._at_points(np.concatenate(outputs, axis=1))

    def with_target(self, target: Array) -> Self:
        """For other values at the same points, with the same sd."""
        other = copy(self)
        other.target = np.array(target, dtype=float).reshape(len(self.points))
        return other

    def relaxed(self) -> Self:
        """With generous errors. A very small sd digs valleys that a search cannot climb out of."""
        scale = {
            name: max(e.on_day_0[name] for e in self.experiments.values()) for name in OBSERVABLES
        }
        least = np.array([0.02 * scale[point.observable] for point in self.points])
        other = copy(self)
        other.sd = np.maximum(self.sd, np.maximum(0.05 * np.abs(self.target), least))
        return other

    def to_dataset(self) -> xr.Dataset:
        """All that `from_dataset` needs, so that what follows a fit uses the same objective."""
        replicates = np.full(
            (len(self.points), max(len(p.replicates) for p in self.points)), np.nan
        )
        for row, point in zip(replicates, self.points, strict=True):
            row[: len(point.replicates)] = point.replicates
        variables = {
            "replicates": labelled(("point", "replicate"), replicates, OWN_UNIT, "measured values"),
            "observed": labelled("point", self.target, OWN_UNIT, "mean of the replicates"),
            "sd": labelled("point", self.sd, OWN_UNIT, "sd that weights the point"),
        }
        return xr.Dataset(variables, point_axis(self.points), {"problem": self.problem.to_json()})

    @classmethod
    def from_dataset(cls, fit: xr.Dataset) -> Self:
        names = ("experiment", "observable", "day", "replicates", "sd")
        points = [
            Point(experiment, observable, day, tuple(v for v in values if not np.isnan(v)), sd)
            for experiment, observable, day, values, sd in zip(
                *(fit[name].values.tolist() for name in names), strict=True
            )
        ]
        return cls(Problem.of(fit), points)

    def optimum(self, fit: xr.Dataset) -> Array:
        """A fit's parameters in the unit cube."""
        return self.space.units(np.array([float(fit[name]) for name in self.space.names]))


def point_axis(points: Sequence[Point], dim: str = "point") -> dict[str, Variable]:
    return {
        "experiment": text(dim, [point.experiment for point in points], "experiment"),
        "observable": text(dim, [point.observable for point in points], "what is measured"),
        "day": day_axis([point.day for point in points], dim),
    }


def _accuracies(solver: str) -> list[dict[str, Any]]:
    if solver == "exact":
        return [{}, {"tolerance": SEARCH_TOLERANCE}, {"tolerance": SLOPE_TOLERANCE}]
    return [{}, {}, {}]
