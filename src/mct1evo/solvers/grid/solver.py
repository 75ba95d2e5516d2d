"""The grid solver: from one reported day or event to the next, with its checks."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from mct1evo.model.cytometer import Cytometer
from mct1evo.model.equilibria import papers_rates
from mct1evo.model.errors import InputError, SolverError
from mct1evo.model.events import Step
from mct1evo.model.experiments import Experiment
from mct1evo.model.expressions import Expr, evaluated, name
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.model.quantities import OBSERVABLES, STATES, observed
from mct1evo.solvers.grid import general, scheme
from mct1evo.solvers.grid.initial import checked, gaussian, moments, shares_on_grid, sorted_shares
from mct1evo.solvers.grid.limits import check_grid
from mct1evo.solvers.grid.terms import CULTURE, MEDIUM, terms_of
from mct1evo.solvers.interface import Run

RESPONSES = 9  # the strengths of signalling that stand for all, under `unevenness`
MAX_SHARE_AT_ENDS = 1e-3
SATURATING = 1e100  # mM


class DomainWarning(UserWarning):
    """Cells reached an end of the domain, so the result depends on where that end is."""


@dataclass(frozen=True, kw_only=True)
class GridSolver:
    """Solves the equations of `model.declaration`, with zero flux at `x_min` and `x_max`.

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

    def attempt_together(self, rows: Array, runs: Sequence[Run]) -> Array:
        return np.concatenate([self.attempt(rows, *run) for run in runs], axis=1)

    def solve(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        """The same, but a failure raises SolverError with its cause."""
        values = np.empty((len(rows), len(days), len(OBSERVABLES)))
        for index, row in enumerate(rows):
            values[index] = self._observe(row, experiment, days, warn=True)
        return values

    def density(self, row: Array, experiment: Experiment, days: Array, levels: Array) -> Array:
        """n(t, y) by (day, MCT1 level): linear between the points, and zero beyond them."""
        values, cytometer = experiment.values(row), Cytometer(experiment.model)
        shapes = [
            cytometer.density(
                partial(self._between, cells),
                levels,
                values,
            )
            for cells, _ in self._states(row, experiment, days, warn=True)
        ]
        return np.reshape(shapes, (len(days), len(levels)))

    def _between(self, cells: Array, x: Array) -> Array:
        return np.interp(x, self._x[1:-1], cells / self.dx, left=0, right=0)

    @cached_property
    def _x(self) -> Array:
        """The points, with one more beyond each end."""
        return self.x_min + self.dx * np.arange(
            -1.0, round((self.x_max - self.x_min) / self.dx) + 1
        )

    def _observe(self, row: Array, experiment: Experiment, days: Array, *, warn: bool) -> Array:
        experiment.check_rows(row)
        cytometer, run = Cytometer(experiment.model), np.empty((len(days), len(STATES)))
        levels, blur = evaluated(
            [cytometer.level(name("x")), cytometer.factor_variance],
            experiment.values(row) | {"x": self._x[1:-1]},
        )
        for index, (cells, medium) in enumerate(self._states(row, experiment, days, warn=warn)):
            mean, variance = moments(levels, cells)
            run[index] = cells.sum(), *medium, mean, variance + blur * (mean**2 + variance)
        return observed(run)

    def _states(
        self, row: Array, experiment: Experiment, days: Array, *, warn: bool
    ) -> Iterator[tuple[Array, Array]]:
        """The cells at each point, and (G, L), by day."""
        last_day, model = float(max(days, default=0)), experiment.model
        check_grid(self.x_min, self.x_max, self.dx, self.dt, last_day)
        current = row = np.array(row, dtype=float)
        stops = _stops(experiment, days, last_day)
        all_sets = np.array([row, *(experiment.scaled(row, step) for _, step in stops if step)])
        responses, cells, culture = self._initial_state(row, experiment)
        medium, now, at_ends = culture[MEDIUM : len(CULTURE)], 0.0, 0.0
        # A variant's growth has no bound that we know of.
        top_growth = 20 if model.variant.declared else _top_growth(all_sets).max()
        for day, step in stops:
            steps = math.ceil((day - now) / self.dt * (1 - 1e-12))
            negligible = _negligible_share(top_growth, last_day - now)
            stepping = culture, float(self.dx), (day - now) / max(steps, 1), steps, negligible
            if (terms := terms_of(model)).at_point:
                done = general.advance(terms, current, self._x, responses, cells, *stepping)
            else:
                done = scheme.advance(terms, current, self._x, cells[0], *stepping)
            if not done[0]:
                raise SolverError(self._advice_on_step(all_sets, experiment, last_day))
            if not (0 < cells.sum() < math.inf and np.isfinite(culture).all()):
                raise SolverError(f"the culture leaves the range of numbers by day {day:g}")
            now, at_ends = day, max(at_ends, done[1])
            if step is None:
                yield cells.sum(axis=0)[1:-1], medium.copy()
                continue
            for i, key in enumerate(("glucose", "lactate")):
                medium[i] = step.medium.get(key, medium[i]) + step.add.get(key, 0.0)
            cells *= step.keep_cells
            current, further = experiment.scaled(row, step), culture[len(CULTURE) :]
            if step.medium:
                values = model.by_name(current) | dict(zip(model.states, further, strict=True))
                further[:] = evaluated([state.fresh for state in model.states.values()], values)
        if warn and at_ends > MAX_SHARE_AT_ENDS:
            self._warn_of_ends()

    def _initial_state(self, row: Array, experiment: Experiment) -> tuple[Array, Array, Array]:
        """The cells' strengths of signalling, the cells by (strength, point), and the culture."""
        initial, model, values = experiment.initial, experiment.model, experiment.values(row)
        cytometer, x = Cytometer(model), self._x[1:-1]
        level = cytometer.level(name("x"))

        def at(points: Array, *formulas: Expr) -> list[Any]:
            return evaluated(formulas, values | {"x": points})

        def given(points: Array) -> Array:
            levels, stretch = at(points, level, cytometer.stretch(level))
            return checked(self.initial_density, levels) * stretch  # type: ignore[arg-type]

        levels, *seeded = at(x, level, *cytometer.seeded())
        if not np.isfinite(seeded).all():
            raise SolverError("with this bend, the scale of x does not reach the marker's start")
        with np.errstate(all="ignore"):  # what is not a number is refused, with its cause
            shares = shares_on_grid(given if self.initial_density else gaussian(*seeded), x, levels)
        if experiment.sorted_range != (0, 1):
            factors, chances = cytometer.factors(values)
            both = np.outer(chances, shares), np.outer(factors, levels)
            shares = sorted_shares(*both, *experiment.sorted_range)
        (unevenness,) = at(x, model.widening("unevenness"))
        scores, weights = np.polynomial.hermite_e.hermegauss(RESPONSES if unevenness else 1)
        cells = np.outer(weights / weights.sum(), np.pad(initial["cells"] * shares, 1))
        further = at(x, *(state.start for state in model.states.values()))
        culture = np.array([0] * MEDIUM + [initial["glucose"], initial["lactate"], *further], float)
        return 1 + unevenness * scores, cells, culture

    def _warn_of_ends(self) -> None:
        message = (
            f"cells reach an end of the grid (over {MAX_SHARE_AT_ENDS:.1%} are in the outer "
            f"{scheme.END_ZONE:.0%} of [{self.x_min:g}, {self.x_max:g}]): "
            "widen grid.x_min and grid.x_max"
        )
        warnings.warn(message, DomainWarning, stacklevel=1)

    def _advice_on_step(self, sets: Array, experiment: Experiment, last_day: float) -> str:
        unstable = f"grid.dt = {self.dt:g} is unstable with grid.dx = {self.dx:g}"
        if not experiment.model.is_the_papers:
            return f"{unstable}, or the fluctuation is below 0: lower grid.dt, or raise grid.dx"
        try:
            step = _round_down(1 / self._fastest_loss(sets, experiment.initial["cells"]))
            check_grid(self.x_min, self.x_max, self.dx, step, max(last_day, 1.0))
        except InputError:
            return f"{unstable}, and a safe step is too short to run: raise grid.dx"
        return f"{unstable}: grid.dt = {step:g} or less would do"

    def _fastest_loss(self, sets: Array, seeded: float) -> float:
        """A bound, for any medium, on the rate at which a point can lose the paper's cells."""
        crowding, ends = sets[:, COLUMN["d"]], self._x[[1, -2], None, None]
        # Crowding stops the growth before d ρ passes the top growth rate.
        most = max([seeded, *(_top_growth(sets)[crowding > 0] / crowding[crowding > 0])])
        glucose = np.array([[0], [SATURATING]])
        f0, f1, f2, diffusion, drift = papers_rates(sets, glucose, SATURATING, ends.max())
        transport = (2 * diffusion / self.dx**2 + abs(drift) / self.dx).max(axis=0)
        selection = (-f0 - f1 * ends - f2 * ends**2).clip(0).sum(axis=1).max(axis=0)
        return float((transport + selection + crowding * most).max())


def _top_growth(sets: Array) -> Array:
    return sets[:, COLUMN["gamma_G"]] + sets[:, COLUMN["gamma_L"]]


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
