"""The solvers and the search against their peers, at equal accuracy."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from statistics import median
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from benchmarks import numpy_grid
from benchmarks.measuring import Row, seconds, side_by_side, worst_error
from benchmarks.ode_peers import DAYS, diffrax_solver, scipy_solve
from mct1evo.data import bundle
from mct1evo.inference.objective import SEARCH_TOLERANCE, Objective
from mct1evo.inference.optimisers.local import minimise
from mct1evo.inference.optimisers.multistart import RELAXED
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.paper import published
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.grid.solver import GridSolver
from mct1evo.study.study import Study

ACCURACY = 1e-6
TOLERANCES = 10 ** np.arange(-4, -11, -0.25)
GOOD_FIT = 64.81

STUDY = Study.open(bundle.ROOT)
OBJECTIVE = Objective(STUDY.problem("full"), STUDY.points("full"))
SPACE, EXPERIMENT = OBJECTIVE.space, OBJECTIVE.experiments["deprivation"]
PUBLISHED = np.array([published.parameter_sets()["full"][name] for name in SPACE.names])


def _named(values: Array) -> dict[str, float]:
    return dict(zip(SPACE.names, values.tolist(), strict=True))


def _reference(values: Array) -> Array:
    return scipy_solve(_named(values), EXPERIMENT.start, 1e-12)


def loosest(solve: Callable[[float], Any], reference: Array) -> float:
    """The loosest tolerance that is accurate enough, so that no solver does needless work."""
    return next(t for t in TOLERANCES if worst_error(np.asarray(solve(t)), reference) <= ACCURACY)


def _ours(values: Array, tolerance: float) -> Array:
    return ExactSolver(tolerance=tolerance).attempt(SPACE.rows(values), EXPERIMENT, DAYS)


@cache
def _lsoda_tolerance() -> float:
    return loosest(partial(scipy_solve, _named(PUBLISHED), EXPERIMENT.start), _reference(PUBLISHED))


def _diffrax(values: Array, reference: Array) -> list[Callable[[], Any]]:
    """A compiled call for each of its explicit methods. The fastest counts."""
    import jax

    def ready(method: str) -> Callable[[], Any]:
        solve = diffrax_solver(SPACE.names, EXPERIMENT.start, method)
        compiled = jax.jit(jax.vmap(solve, (0, None)) if values.ndim > 1 else solve)
        on_device = jax.device_put(values)
        tolerance = jax.device_put(loosest(partial(compiled, on_device), reference))
        return lambda: compiled(on_device, tolerance).block_until_ready()

    return [ready(method) for method in ("Tsit5", "Dopri8")]


def solves() -> Iterator[Row]:
    reference, units = _reference(PUBLISHED), SPACE.units(PUBLISHED)[None]
    assert worst_error(_ours(PUBLISHED[None], SEARCH_TOLERANCE)[0], reference) <= ACCURACY
    bare = ExactSolver(tolerance=loosest(partial(_ours, PUBLISHED[None]), reference))
    alone, ours, lsoda, *diffrax = side_by_side(
        partial(bare.attempt, SPACE.rows(PUBLISHED[None]), EXPERIMENT, DAYS),
        partial(OBJECTIVE.residuals, units),
        partial(scipy_solve, _named(PUBLISHED), EXPERIMENT.start, _lsoda_tolerance()),
        *_diffrax(PUBLISHED, reference),
    )
    note = f"both within {ACCURACY:g}"
    yield Row("One five-day solve", "diffrax", alone, min(diffrax), 10, note=note)
    yield Row("The same, as the optimiser calls it", "diffrax", ours, min(diffrax), 4, note=note)
    yield Row("The same", "LSODA", ours, lsoda, 50, note=note)
    batch = PUBLISHED * np.random.default_rng(0).uniform(0.9, 1.1, (1000, len(PUBLISHED)))
    reference = np.array([_reference(values) for values in batch])
    tolerance = loosest(partial(_ours, batch), reference)
    ours, *diffrax = side_by_side(partial(_ours, batch, tolerance), *_diffrax(batch, reference))
    yield Row("A batch of 1000", "diffrax", ours, min(diffrax), 4, note=f"all within {ACCURACY:g}")


def numpy_scheme() -> Array:
    return numpy_grid.solve(_named(PUBLISHED), EXPERIMENT, DAYS, **STUDY.config.grid.model_dump())


def grid() -> Iterator[Row]:
    solver = GridSolver(**STUDY.config.grid.model_dump())
    ours = partial(solver.solve, SPACE.rows(PUBLISHED[None]), EXPERIMENT, DAYS)
    error = worst_error(ours()[0], numpy_scheme())
    assert error < 1e-9
    times = side_by_side(ours, numpy_scheme, rounds=3)
    yield Row(
        "The grid solver at the paper's steps",
        "NumPy",
        times[0],
        times[1],
        30,
        note=f"equal to {error:.0e}",
    )


class Reached(Exception):
    """Ends a search the moment it is good enough."""


@dataclass
class _Stopping:
    solve: Callable[[Array], Array]
    size: int = OBJECTIVE.size

    def residuals(self, units: Array) -> Array:
        residuals = self.solve(units)
        rough = 0.5 * residuals[0].dot(residuals[0])
        if rough <= GOOD_FIT and OBJECTIVE.scores(units)[0] <= GOOD_FIT:
            raise Reached
        return residuals

    def rough_residuals(self, units: Array) -> Array:
        return OBJECTIVE.rough_residuals(units)

    def relaxed(self) -> Objective:
        return OBJECTIVE.relaxed()


def _scipy_residuals(units: Array) -> Array:
    try:
        run = scipy_solve(_named(SPACE.values(units[0])), EXPERIMENT.start, _lsoda_tolerance())
    except OverflowError:
        run = np.full((len(DAYS), len(OBSERVABLES)), np.nan)
    predicted = [
        run[int(p.day) - 1, list(OBSERVABLES).index(p.observable)] for p in OBJECTIVE.points
    ]
    return np.nan_to_num((OBJECTIVE.target - predicted) / OBJECTIVE.sd, nan=1e6)[None]


def _scipy_descent(start: Array) -> None:
    stopping = _Stopping(_scipy_residuals)
    # Its default difference step would drown in LSODA's error.
    least_squares(
        lambda u: stopping.residuals(u[None] - 1)[0], start + 1, bounds=(1, 2), diff_step=1e-4
    )


def until_good(descend: Callable[[Array], Any], seed: int) -> None:
    rng = np.random.default_rng(seed)
    with suppress(Reached):
        while True:
            descend(rng.random(OBJECTIVE.size))


def our_descent(start: Array) -> None:
    """As most descents of a fit go: first with generous errors, and then with the real ones."""
    stopping = _Stopping(OBJECTIVE.residuals)
    minimise(stopping, minimise(stopping.relaxed(), start, RELAXED).units)


def search() -> Iterator[Row]:
    descents = our_descent, _scipy_descent
    until_good(our_descent, 0)  # compiles
    times = [[seconds(partial(until_good, d, seed)) for d in descents] for seed in range(10)]
    ours, peer = (median(column) for column in zip(*times, strict=True))
    work = f"Time to R ≤ {GOOD_FIT} on `full`, median of ten seeds"
    yield Row(work, "`least_squares` over LSODA", ours, peer, 30, note="R at full accuracy")
