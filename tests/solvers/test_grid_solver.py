import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.special import erf

from benchmarks import numpy_grid
from mct1evo.model.errors import InputError, SolverError
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import to_row
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.grid.limits import check_grid
from mct1evo.solvers.grid.solver import DomainWarning, GridSolver

pytestmark = pytest.mark.filterwarnings("error")

PUBLISHED = yaml.safe_load(
    (Path(__file__).parents[2] / "resources/published/parameters.yaml").read_text()
)
FULL = PUBLISHED["full"]
INITIAL = {"cells": 1.5e6, "glucose": 5.52, "lactate": 1.67, "mct1": 15565, "mct1_variance": 8e6}
DEPRIVATION = Experiment(INITIAL)
RESCUE = Experiment(INITIAL, [{"day": 3, "glucose": 24.75, "lactate": 1.67}])
DAYS = np.arange(6.0)
CELLS, GLUCOSE, LACTATE, MCT1, VARIANCE = range(5)
# Both replicates of the deprivation experiment, by day.
MEASURED = {
    CELLS: {1: (6.875e6, 5.8e6), 2: (6.634e6, 5.6e6), 3: (6.003e6, 5e6), 4: (7.195e6, 6.2e6)},
    GLUCOSE: {1: (0, 1.11), 2: (0, 0.02), 3: (0, 0.06), 4: (0, 0.01)},
    LACTATE: {1: (9.26, 8.35), 2: (7.94, 11.35), 3: (6.58, 10.48), 4: (5.51, 9.66)},
    MCT1: {3: (25660, 25780), 4: (25980, 26410), 5: (33900, 34050)},
}
# No births, deaths or uptake, and y = 10⁴ (x + 1).
INERT = FULL | dict.fromkeys(["gamma_G", "gamma_L", "d", "kappa_G", "kappa_L", "zeta"], 0)
INERT |= {"y_L": 1e4, "y_H": 2e4}
COARSE = GridSolver(dx=0.02, dt=1e-3)


def solve(solver, parameters, experiment=DEPRIVATION, days=DAYS):
    return solver.solve(to_row(parameters)[None], experiment, np.array(days, dtype=float))[0]


def orders(errors):
    """Of errors at steps that halve."""
    return np.log2(np.divide(errors[:-1], errors[1:]))


def error(solver, parameters, days):
    exact = solve(ExactSolver(), parameters, days=days)
    return np.abs(solve(solver, parameters, days=days) / exact - 1).max()


@pytest.mark.filterwarnings("ignore::mct1evo.solvers.grid.solver.DomainWarning")
@pytest.mark.parametrize(
    ("name", "expected"), [("full", 84.018), ("spc_only", 113.664), ("fec_only", 196.212)]
)
def test_the_authors_grid_gives_their_residual(name, expected):
    model = solve(GridSolver(x_min=-2, x_max=3, dx=5 / 999), PUBLISHED[name])
    residual = sum(
        (np.mean(pair) - model[day, observable]) ** 2 / (2 * np.var(pair, ddof=1))
        for observable, series in MEASURED.items()
        for day, pair in series.items()
    )
    assert residual == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_sets_run_on_the_default_grid_without_warning(name):
    grid, exact = (solve(solver, PUBLISHED[name]) for solver in (GridSolver(), ExactSolver()))
    np.testing.assert_allclose(grid[:, :VARIANCE], exact[:, :VARIANCE], rtol=5e-3, atol=1e-4)


def test_first_order_in_dx_with_drift():
    errors = [error(GridSolver(dx=dx), FULL, [1]) for dx in (0.02, 0.01, 0.005)]
    assert orders(errors) == pytest.approx(1, abs=0.05)


def test_second_order_in_dx_without_drift():
    solvers = [GridSolver(dx=dx, dt=1e-6) for dx in (0.05, 0.025, 0.0125)]
    errors = [error(solver, PUBLISHED["fec_only"], [1]) for solver in solvers]
    assert orders(errors) == pytest.approx(2, abs=0.1)


def test_first_order_in_dt():
    unmoving = FULL | {"beta": 0, "lambda_L": 0}  # so that dx adds no error
    errors = [error(GridSolver(dt=dt), unmoving, [1]) for dt in (2e-3, 1e-3, 5e-4)]
    assert orders(errors) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    "transport",
    [
        {"beta": 0.1, "lambda_L": 0},
        {"beta": 0, "lambda_L": 5},
        {"beta": 0.01, "lambda_L": 5},
        {"beta": 0.01, "lambda_G": 5, "G_star": 0},
    ],
)
def test_transport_keeps_mass_and_positivity_at_the_ends(transport):
    solver = GridSolver(x_min=0.1, x_max=1.2, dx=0.01, dt=2e-4)
    experiment = Experiment(INITIAL | {"mct1_variance": 1e6})
    with pytest.warns(DomainWarning):
        cells = solve(solver, INERT | transport, experiment)[:, CELLS]
    with pytest.warns(DomainWarning):
        density = solver.density(
            to_row(INERT | transport), experiment, DAYS, np.arange(1e4, 2.3e4, 50)
        )
    np.testing.assert_allclose(cells, INITIAL["cells"], rtol=1e-10)
    assert density.min() >= 0


def test_a_box_diffuses_as_its_closed_form():
    low, high, diffusion = 10_025, 20_025, 0.01  # the edges lie halfway between points
    solver = GridSolver(dx=0.005, dt=1e-4, initial_density=lambda y: (low < y) & (y < high))
    row, levels = to_row(INERT | {"beta": diffusion, "lambda_L": 0}), np.linspace(0, 3e4, 301)
    width = 1e4 * np.sqrt(4 * diffusion * 2)
    height = INITIAL["cells"] / (high - low)
    expected = height / 2 * (erf((levels - low) / width) - erf((levels - high) / width))
    density = solver.density(row, DEPRIVATION, np.array([2.0]), levels)[0]
    np.testing.assert_allclose(density, expected, atol=1e-4 * height)


def test_medium_change_and_threshold_follow_the_exact_solver():
    days, rescue = [0, 0.123456, 2, 3, 3.000004, 4, 5], PUBLISHED["rescue"]
    grid = solve(GridSolver(x_min=-1, x_max=1.5, dx=5e-4), rescue, RESCUE, days)
    exact = solve(ExactSolver(), rescue, RESCUE, days)
    np.testing.assert_allclose(grid[:, :VARIANCE], exact[:, :VARIANCE], rtol=1e-3, atol=1e-4)
    np.testing.assert_allclose(grid[:, VARIANCE], exact[:, VARIANCE], rtol=1e-2)
    np.testing.assert_allclose(grid[0], DEPRIVATION.start, rtol=1e-12)
    assert grid[3, GLUCOSE] < 1 < 24 < grid[4, GLUCOSE]


def test_a_change_on_day_zero_follows_the_report_of_that_day():
    medium = {"glucose": 20, "lactate": 0}
    changed = solve(COARSE, FULL, Experiment(INITIAL, [{"day": 0} | medium]))
    assert changed[0, GLUCOSE] == INITIAL["glucose"]
    np.testing.assert_array_equal(
        changed[1:], solve(COARSE, FULL, Experiment(INITIAL | medium))[1:]
    )


def test_days_between_steps_are_met_exactly():
    drifting = INERT | {"beta": 0, "lambda_L": 1, "alpha_L": INITIAL["lactate"]}  # Ψ = 1/2
    days = np.array([0.0004, 0.0317, 1 / 3])
    mean = solve(COARSE, drifting, days=days)[:, MCT1]
    np.testing.assert_allclose(mean, INITIAL["mct1"] + 1e4 * days / 2, rtol=1e-10)


def test_without_diffusion_selection_still_finds_the_far_tail():
    selecting = INERT | {"beta": 0, "lambda_L": 0, "gamma_L": 3, "eta_L": 0, "d": 1e-6}
    narrow = Experiment(INITIAL | {"mct1": 1.1e4, "mct1_variance": 9e4})  # ends 15 sd away
    grid = solve(GridSolver(dx=0.01, dt=2e-3), selecting, narrow, [1000])
    np.testing.assert_allclose(grid, solve(ExactSolver(), selecting, narrow, [1000]), rtol=2e-3)


def test_the_medium_never_goes_negative():
    greedy = FULL | {"alpha_G": 0.01, "alpha_L": 0.01, "m": 0.9, "c": 0.9, "eta_L": 1e-4}
    assert solve(COARSE, greedy, days=np.linspace(0, 5, 51))[:, [GLUCOSE, LACTATE]].min() == 0


@pytest.mark.filterwarnings("ignore::mct1evo.solvers.grid.solver.DomainWarning")
@pytest.mark.parametrize(
    ("parameters", "dt"),
    [
        (FULL, 0.1),
        (PUBLISHED["fec_only"], 1e-3),  # stable until lactate builds up
        (PUBLISHED["spc_only"], 0.5),
        (PUBLISHED["rescue"] | {"lambda_G": 50}, 2e-3),
        (FULL | {"d": 1e-3}, 1e-3),
    ],
)
def test_an_unstable_step_is_refused_with_one_that_works(parameters, dt):
    solver = GridSolver(dx=0.01, dt=dt)
    with pytest.raises(SolverError, match="unstable") as refusal:
        solve(solver, parameters, RESCUE)
    with pytest.raises(SolverError, match="unstable"):
        solver.density(to_row(parameters), RESCUE, DAYS, np.array([1e4]))
    step = float(re.search(r"grid\.dt = (\S+) or less", str(refusal.value))[1])
    assert (solve(replace(solver, dt=step), parameters, RESCUE) >= 0).all()


def test_no_step_is_suggested_that_would_be_refused():
    with pytest.raises(SolverError, match=r"raise grid\.dx"):
        solve(GridSolver(), FULL | {"beta": 1e4})


def test_overflow_is_refused():
    with pytest.raises(SolverError, match="range of numbers"):
        solve(COARSE, INERT | {"gamma_G": 3, "alpha_G": 0.01, "lambda_L": 0}, days=[400])


def test_attempt_gives_nan_for_the_rows_that_fail():
    rows = np.array([to_row(FULL | change) for change in ({"beta": 1}, {}, {"y_H": 1e7})])
    values = COARSE.attempt(rows, DEPRIVATION, DAYS)
    assert np.isnan(values[[0, 2]]).all()
    np.testing.assert_array_equal(values[1], solve(COARSE, FULL))


def test_cells_at_an_end_warn_except_in_an_attempt():
    narrow = replace(COARSE, x_max=0.8)
    with pytest.warns(DomainWarning, match=r"grid\.x_max"):
        values = solve(narrow, FULL)
    np.testing.assert_array_equal(narrow.attempt(to_row(FULL)[None], DEPRIVATION, DAYS)[0], values)


@pytest.mark.parametrize(
    ("settings", "initial", "advice"),
    [
        ({"dx": 0.5}, {}, r"lower grid\.dx"),
        ({}, {"mct1_variance": 100}, r"lower grid\.dx"),
        ({}, {"mct1_variance": 0}, r"lower grid\.dx"),
        ({"x_max": 0.3}, {}, r"widen grid\.x_min"),
        ({}, {"mct1": 1e7}, r"widen grid\.x_min"),
        ({"initial_density": np.ones_like}, {}, r"widen grid\.x_min"),
    ],
)
def test_an_initial_density_that_does_not_fit_is_refused(settings, initial, advice):
    with pytest.raises(SolverError, match=advice):
        solve(GridSolver(**settings), FULL, Experiment(INITIAL | initial))


@pytest.mark.parametrize("shape", [np.sin, np.sqrt, lambda y: 1.0])
def test_what_is_not_a_density_is_refused(shape):
    with pytest.raises(InputError, match="initial density"):
        solve(GridSolver(initial_density=shape), FULL)


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"x_min": 3}, "x_min"),
        ({"x_max": np.inf}, "x_max"),
        ({"dx": 0}, "dx"),
        ({"dx": 5}, "dx"),
        ({"dx": 1e-5}, "dx"),
        ({"dt": np.nan}, "dt"),
        ({"dt": 1e-10}, "dt"),
    ],
)
def test_a_senseless_or_huge_grid_is_refused(settings, key):
    with pytest.raises(InputError, match=rf"grid\.{key}"):
        check_grid(**{"x_min": -3, "x_max": 3, "dx": 0.002, "dt": 1e-5} | settings)


@pytest.mark.parametrize(("dx", "last_day"), [(0.02, 2e4), (1e-4, 1e3)])
def test_too_long_a_run_is_refused(dx, last_day):
    with pytest.raises(InputError, match=r"grid\.dt"):
        solve(GridSolver(dx=dx), FULL, days=[last_day])


def test_the_limits_load_without_numpy():
    code = "import sys, mct1evo.solvers.grid.limits; assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("name", PUBLISHED)
def test_agrees_with_the_same_scheme_in_numpy(name):
    grid = {"x_min": -3, "x_max": 3, "dx": 0.02, "dt": 1e-3}
    values = GridSolver(**grid).attempt(to_row(PUBLISHED[name])[None], RESCUE, DAYS)[0]
    expected = numpy_grid.solve(PUBLISHED[name], RESCUE, DAYS, **grid)
    np.testing.assert_allclose(values, expected, rtol=1e-9)
