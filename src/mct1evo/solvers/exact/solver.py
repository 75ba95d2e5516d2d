"""The exact solver, behind the interface that both solvers share."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from mct1evo.model.cytometer import Cytometer
from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import Experiment
from mct1evo.model.expressions import evaluated, name
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import STATES, observed
from mct1evo.solvers.exact.integrate import MAX_STEPS, solve_rows
from mct1evo.solvers.exact.system import system_of


@dataclass(frozen=True, kw_only=True)
class ExactSolver:
    tolerance: float = 1e-11  # of each step's relative error

    def attempt(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        out = np.empty((len(rows), len(days), len(STATES)))
        rows, days = np.ascontiguousarray(rows, float), np.ascontiguousarray(days, float)
        experiment.check_rows(rows)
        system = system_of(experiment.model)
        solve_rows(rows, experiment.seeding, experiment.changes, days, system, self.tolerance, out)
        return observed(out)

    def solve(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        out = self.attempt(rows, experiment, days)
        for row in rows[~np.isfinite(out).all(axis=(1, 2))]:
            names = experiment.model.names
            values = ", ".join(f"{n}={v:.4g}" for n, v in zip(names, row, strict=False))
            raise SolverError(
                f"the exact solver found no finite solution up to day {days[-1]:g} "
                f"within {MAX_STEPS:,} steps, for {values}"
            )
        return out

    def density(self, row: Array, experiment: Experiment, days: Array, levels: Array) -> Array:
        cytometer, values = Cytometer(experiment.model), experiment.values(row)
        run = self.solve(row[None], experiment, days)[0]
        moments = cytometer.behind(name("mct1"), name("mct1_variance"))
        pairs = zip(
            *evaluated(moments, values | dict(zip(STATES, run.T, strict=False))), strict=True
        )
        shapes = [cytometer.density(partial(_gaussian, *pair), levels, values) for pair in pairs]
        return run[:, :1] * np.reshape(shapes, (len(days), len(levels)))


def _gaussian(mean: float, variance: float, x: Array) -> Array:
    return np.exp(-0.5 * (x - mean) ** 2 / variance) / np.sqrt(2 * np.pi * variance)
