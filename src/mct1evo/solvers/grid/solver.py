"""The grid solver: from one reported day or event to the next, with its checks."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mct1evo.model.errors import InputError, SolverError
from mct1evo.model.events import Step
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import RECORD, Array, to_record
from mct1evo.model.quantities import OBSERVABLES, PARAMETERS, STATES, observed
from mct1evo.model.rates import cell_rates
from mct1evo.solvers.grid.initial import gaussian, moments, shares_on_grid, sorted_shares
from mct1evo.solvers.grid.limits import check_grid
from mct1evo.solvers.grid.scheme import END_ZONE, advance

MAX_SHARE_AT_ENDS = 1e-3
SATURATING = 1e100  # mM


class DomainWarning(UserWarning):
    """Cells reached an end of the domain, so the result depends on where that end is."""


@dataclass(frozen=True, kw_only=True)
class GridSolver:
    """Solves, with zero flux at `x_min` and `x_max` and with G and L as in `model.rates`,

        ∂n/∂t = Φ ∂²n/∂x² − Ψ ∂n/∂x + [A (1 − x²) + B x (2 − x) − d ρ] n.

    The points are the left ends of the intervals of width `dx`. Steps are shortened from `dt` just
    enough to land on each day. `initial_density` is a shape over the MCT1 level y, which is scaled
    to the experiment's cell number; None is the Gaussian with the experiment's mean and variance.
    An experiment with sorted cells starts from that part of the shape itself.
    """

    x_min: float = -3.0
    x_max: float = 3.0
    dx: float = 0.002
    dt: float = 1e-5
    initial_density: Callable[[Array], Array] | None = None

    def __post_init__(self) -> None:
        check_grid(self.x_min, self.x_max, self.dx, self.dt)

    def attempt(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        """Observables by (row, day, observable), all NaN for a row that fails. For optimisers."""
        values = np.full((len(rows), len(days), len(OBSERVABLES)), np.nan)
        for index, row in enumerate(rows):
            with suppress(SolverError):
                values[index] = self._observe(row, experiment, days, warn=False)
        return values

    def solve(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        """The same, but a failure raises SolverError with its cause."""
        values = np.empty((len(rows), len(days), len(OBSERVABLES)))
        for index, row in enumerate(rows):
            values[index] = self._observe(row, experiment, days, warn=True)
        return values

    def density(self, row: Array, experiment: Experiment, days: Array, levels: Array) -> Array:
        """n(t, y) by (day, MCT1 level): linear between the points, and zero beyond them."""
        values = np.empty((len(days), len(levels)))
        for index, (y, cells, _) in enumerate(self._states(row, experiment, days, warn=True)):
            values[index] = np.interp(levels, y, cells / (y[1] - y[0]), left=0, right=0)
        return values

    @cached_property
    def _x(self) -> Array:
        """The points, with one more beyond each end."""
        return self.x_min + self.dx * np.arange(
            -1.0, round((self.x_max - self.x_min) / self.dx) + 1
        )

    def _observe(self, row: Array, experiment: Experiment, days: Array, *, warn: bool) -> Array:
        values = np.empty((len(days), len(STATES)))
        for index, (y, cells, medium) in enumerate(self._states(row, experiment, days, warn=warn)):
            values[index] = cells.sum(), *medium, *moments(y, cells)
        return observed(values)

    def _states(
        self, row: Array, experiment: Experiment, days: Array, *, warn: bool
    ) -> Iterator[tuple[Array, Array, Array]]:
        """MCT1 levels, the cells at each, and (G, L), by day. Each day overwrites the last."""
        last_day = float(max(days, default=0))
        check_grid(self.x_min, self.x_max, self.dx, self.dt, last_day)
        row = np.array(row, dtype=float)
        experiment.check_rows(row)
        stops, current = _stops(experiment, days, last_day), row[: len(PARAMETERS)]
        all_sets = [to_record(row), *(to_record(experiment.scaled(row, s)) for _, s in stops if s)]
        levels, cells, medium = self._initial_state(all_sets[0], experiment)
        now, at_ends, top_growth = 0.0, 0.0, max(p.gamma_G + p.gamma_L for p in all_sets)
        for day, step in stops:
            steps = math.ceil((day - now) / self.dt * (1 - 1e-12))
            dt, negligible = (
                (day - now) / max(steps, 1),
                _negligible_share(top_growth, last_day - now),
            )
            stable, share = advance(
                current.view(RECORD), self._x, cells, medium, float(self.dx), dt, steps, negligible
            )
            if not stable:
                seeded = experiment.initial["cells"]
                raise SolverError(self._advice_on_step(all_sets, seeded, last_day))
            if not (0 < cells.sum() < math.inf and np.isfinite(medium).all()):
                raise SolverError(f"the culture leaves the range of numbers by day {day:g}")
            now, at_ends = day, max(at_ends, share)
            if step is None:
                yield levels, cells[1:-1], medium
            else:
                for i, name in enumerate(("glucose", "lactate")):
                    medium[i] = step.medium.get(name, medium[i]) + step.add.get(name, 0.0)
                cells *= step.keep_cells
                current = experiment.scaled(row, step)
        if warn and at_ends > MAX_SHARE_AT_ENDS:
            self._warn_of_ends()

    def _initial_state(self, p: Any, experiment: Experiment) -> tuple[Array, Array, Array]:
        initial, levels = experiment.initial, p.y_L + (p.y_H - p.y_L) * self._x[1:-1]
        shape = self.initial_density or gaussian(initial["mct1"], initial["mct1_variance"])
        with np.errstate(all="ignore"):  # what is not a number is refused, with its cause
            shares = shares_on_grid(shape, levels)
        if experiment.sorted_part:
            shares = sorted_shares(shares, *experiment.sorted_part)
        cells = np.pad(initial["cells"] * shares, 1)
        return levels, cells, np.array([initial["glucose"], initial["lactate"]], dtype=float)

    def _warn_of_ends(self) -> None:
        message = (
            f"cells reach an end of the grid (over {MAX_SHARE_AT_ENDS:.1%} are in the outer "
            f"{END_ZONE:.0%} of [{self.x_min:g}, {self.x_max:g}]): widen grid.x_min and grid.x_max"
        )
        warnings.warn(message, DomainWarning, stacklevel=1)

    def _advice_on_step(self, sets: list[Any], initial_cells: float, last_day: float) -> str:
        unstable = f"grid.dt = {self.dt:g} is unstable with grid.dx = {self.dx:g}"
        try:
            # Crowding stops the growth before d ρ passes the top growth rate.
            most = max(initial_cells, *((p.gamma_G + p.gamma_L) / p.d for p in sets if p.d), 0.0)
            step = _round_down(1 / max(self._fastest_loss(p, most) for p in sets))
            check_grid(self.x_min, self.x_max, self.dx, step, max(last_day, 1.0))
        except InputError:
            return f"{unstable}, and a safe step is too short to run: raise grid.dx"
        return f"{unstable}: grid.dt = {step:g} or less would do"

    def _fastest_loss(self, p: Any, most_cells: float) -> float:
        """A bound, for any medium, on the rate at which a point can lose its cells."""
        ends, losses = self._x[[1, -2]], []
        for starved in {True, math.isinf(p.G_star)}:
            on_glucose, on_lactate, diffusion, drift = cell_rates(
                p, 1, SATURATING, ends[1], starved
            )
            transport = 2 * diffusion / self.dx**2 + abs(drift) / self.dx
            selection = on_glucose * (ends**2 - 1).clip(0) + on_lactate * (ends**2 - 2 * ends).clip(
                0
            )
            losses.append(transport + selection.max() + p.d * most_cells)
        return float(max(losses))


def _stops(experiment: Experiment, days: Array, last_day: float) -> list[tuple[float, Step | None]]:
    """Reported days (None) and steps in order; on a tie, the report comes first."""
    reports = [(float(day), None) for day in days]
    changes = [(step.day, step) for step in experiment.steps if step.day < last_day]
    return sorted([*reports, *changes], key=lambda stop: stop[0])


def _negligible_share(top_growth: float, days_left: float) -> float:
    """A share of the cells that stays at rounding error, even if it gains at the top growth rate.

    The floor keeps out subnormal numbers, which are slow.
    """
    return max(1e-15 * math.exp(-top_growth * days_left), 1e-250)


def _round_down(step: float) -> float:
    """To two digits."""
    if not step > 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(step)) - 1)
    return math.floor(step / unit) * unit
