"""The box that is searched. Optimisers see it as the unit cube."""

from collections.abc import Mapping, Sequence

import numpy as np

from mct1evo.model.parameters import COLUMN, Array, to_row
from mct1evo.model.quantities import PARAMETERS


class Space:
    def __init__(self, bounds: Mapping[str, Sequence[float]], fixed: Mapping[str, float]) -> None:
        self.names = list(bounds)
        self.lower, self.upper = np.array(list(bounds.values()), dtype=float).reshape(-1, 2).T
        # A range that starts at zero has no logarithm.
        self.log = np.array([PARAMETERS[name].log_scale for name in bounds], bool) & (
            self.lower > 0
        )
        self._origin = self._scaled(self.lower)
        self._width = self._scaled(self.upper) - self._origin
        self._log_width, self._linear_width = self._width * self.log, self._width * ~self.log
        self._columns = np.array([COLUMN[name] for name in bounds])
        self._row = to_row({**fixed, **dict(zip(bounds, self.upper, strict=True))})

    def values(self, units: Array) -> Array:
        # From the lower bound, so that it is met exactly; rounding must not pass the upper one.
        values = self.lower * np.exp(self._log_width * units) + self._linear_width * units
        return np.minimum(values, self.upper, out=values)

    def units(self, values: Array) -> Array:
        return np.clip((self._scaled(values) - self._origin) / self._width, 0, 1)

    def rows(self, values: Array) -> Array:
        """Rows for a solver, from rows of the free parameters' values."""
        rows = np.empty((len(values), len(self._row)))
        rows[:] = self._row
        rows[:, self._columns] = values
        return rows

    def _scaled(self, values: Array) -> Array:
        return np.log(values, out=np.array(values, dtype=float), where=self.log)
