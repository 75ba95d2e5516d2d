"""The box that is searched. Optimisers see it as the unit cube."""

import math

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.model.problem import Problem
from mct1evo.solvers.compiling import kernel


@kernel
def _fill_rows(units: Array, axes: Array, fixed: Array, rows: Array) -> None:
    """Compiled, since NumPy's overhead on one row would be a third of the solve."""
    for i in range(len(units)):
        for column in range(len(fixed)):
            rows[i, column] = fixed[column]
        for j in range(len(axes)):
            lower, upper, log, unit = axes[j, 1], axes[j, 2], axes[j, 3], units[i, j]
            value = lower * math.exp(unit * log) if log else lower + unit * (upper - lower)
            rows[i, int(axes[j, 0])] = upper if unit >= 1.0 else value


class Space:
    def __init__(self, problem: Problem) -> None:
        bounds, self.model = problem.bounds, problem.model
        self.names = list(bounds)
        self.lower, self.upper = np.array(list(bounds.values()), dtype=float).reshape(-1, 2).T
        # A range that starts at zero has no logarithm.
        self.log = np.array([self.model.parameter(name).log_scale for name in bounds], bool)
        self.log |= np.isin(self.names, problem.log_uniform)
        self.log &= self.lower > 0
        self._width = self._scaled(self.upper) - self._scaled(self.lower)
        self._columns = np.array([self.model.names.index(name) for name in bounds])
        self._axes = np.column_stack(
            [self._columns, self.lower, self.upper, self._width * self.log]
        )
        self._row = self.model.row({**problem.fixed, **dict(zip(bounds, self.upper, strict=True))})

    def rows_at(self, units: Array) -> Array:
        """Rows for a solver, from rows of the unit cube."""
        rows = np.empty((len(units), len(self._row)))
        _fill_rows(np.ascontiguousarray(units), self._axes, self._row, rows)
        return rows

    def rows(self, values: Array) -> Array:
        """Rows for a solver, from rows of the free parameters' values."""
        rows = np.tile(self._row, (len(values), 1))
        rows[:, self._columns] = values
        return rows

    def values(self, units: Array) -> Array:
        return self.rows_at(np.atleast_2d(units))[:, self._columns].reshape(units.shape)

    def units(self, values: Array) -> Array:
        return np.clip((self._scaled(values) - self._scaled(self.lower)) / self._width, 0, 1)

    def _scaled(self, values: Array) -> Array:
        return np.log(values, out=np.array(values, dtype=float), where=self.log)
