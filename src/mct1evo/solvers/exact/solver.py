"""The exact solver, behind the interface that both solvers share."""

from dataclasses import dataclass

import numpy as np

from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import PARAMETERS, STATES, observed
from mct1evo.solvers.exact.integrate import MAX_STEPS, solve_rows


@dataclass(frozen=True, kw_only=True)
class ExactSolver:
    tolerance: float = 1e-11  # of each step's relative error

    def attempt(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        out = np.empty((len(rows), len(days), len(STATES)))
        rows, days = np.ascontiguousarray(rows, float), np.ascontiguousarray(days, float)
        experiment.check_rows(rows)
        solve_rows(rows, experiment.start, experiment.changes, days, self.tolerance, out)
        return observed(out)

    def solve(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        out = self.attempt(rows, experiment, days)
        for row in rows[~np.isfinite(out).all(axis=(1, 2))]:
            names = [*PARAMETERS, *experiment.factors]
            values = ", ".join(f"{n}={v:.4g}" for n, v in zip(names, row, strict=False))
            raise SolverError(
                f"the exact solver found no finite solution up to day {days[-1]:g} "
                f"within {MAX_STEPS:,} steps, for {values}"
            )
        return out

    def density(self, row: Array, experiment: Experiment, days: Array, levels: Array) -> Array:
        cells, _, _, mean, variance, *_ = self.solve(row[None], experiment, days)[0].T[:, :, None]
        return (
            cells * np.exp(-0.5 * (levels - mean) ** 2 / variance) / np.sqrt(2 * np.pi * variance)
        )
