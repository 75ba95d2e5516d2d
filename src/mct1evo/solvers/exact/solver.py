"""The exact solver, behind the interface that both solvers share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

import numpy as np

from mct1evo.model.cytometer import Cytometer
from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import WHEN, Experiment
from mct1evo.model.expressions import evaluated, name
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import STATES, observed
from mct1evo.solvers.exact.integrate import COUNT, MAX_STEPS, Y, solve_rows
from mct1evo.solvers.exact.system import system_of
from mct1evo.solvers.interface import Run

_FROM_DAY_0 = np.empty((0, 0))


@dataclass(frozen=True, kw_only=True)
class ExactSolver:
    tolerance: float = 1e-11  # of each step's relative error

    def attempt(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        return self._run(rows, experiment, days)[0]

    def attempt_together(self, rows: Array, runs: Sequence[Run]) -> Array:
        """An experiment that begins as the first one does is taken up where they part."""
        shared = [_days_shared(runs[0], run) for run in runs[1:]]
        first, kept = self._run(rows, *runs[0], keep=max(shared, default=0))
        later = [
            self._run(rows, *run, resumed=kept[:, count - 1] if count else _FROM_DAY_0)[0]
            for run, count in zip(runs[1:], shared, strict=True)
        ]
        return np.concatenate([first, *later], axis=1) if later else first

    def _run(
        self,
        rows: Array,
        experiment: Experiment,
        days: Array,
        *,
        resumed: Array = _FROM_DAY_0,
        keep: int = 0,
    ) -> tuple[Array, Array]:
        """Return the observables, and the runs as they are on the first `keep` days."""
        rows, days, resumed = (np.ascontiguousarray(a, float) for a in (rows, days, resumed))
        experiment.check_rows(rows)
        system = system_of(experiment.model)
        out = np.empty((len(rows), len(days), len(STATES)))
        kept = np.full((len(rows), keep, system[Y] + system[COUNT]), -1.0)
        seeding, changes = experiment.seeding, experiment.changes
        solve_rows(rows, seeding, changes, days, system, self.tolerance, resumed, out, kept)
        return observed(out), kept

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


def _days_shared(first: Run, second: Run) -> int:
    """Count the first's days up to which both have one history, and the second no report."""
    (one, days), (other, later) = first, second
    if one.model is not other.model or one.seeding.tolist() != other.seeding.tolist():
        return 0
    pairs = zip_longest(one.changes.tolist(), other.changes.tolist())
    partings = [change[WHEN] for pair in pairs if pair[0] != pair[1] for change in pair if change]
    last = min(later[0], *partings, np.inf) if len(later) else 0
    return int((days <= last).sum()) if last else 0


def _gaussian(mean: float, variance: float, x: Array) -> Array:
    return np.exp(-0.5 * (x - mean) ** 2 / variance) / np.sqrt(2 * np.pi * variance)
