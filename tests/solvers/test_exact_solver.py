from dataclasses import replace

import independent
import numba
import numpy as np
import pytest
import yaml
from cultures import DAYS, DEPRIVATION, RESCUE, SETS, START, drawn
from scipy.integrate import quad

import mct1evo
from mct1evo.analyses.long_term.compute import long_term
from mct1evo.data import bundle
from mct1evo.model import moments
from mct1evo.model.equilibria import equilibrium
from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import Experiment, ParameterSet
from mct1evo.model.expressions import evaluated
from mct1evo.model.parameters import to_row
from mct1evo.model.quantities import PARAMETERS
from mct1evo.solvers import lanes
from mct1evo.solvers.exact import control, steps, system
from mct1evo.solvers.exact.solver import ExactSolver

REFERENCE = yaml.safe_load((bundle.ROOT / "tests/reference/trajectories.yaml").read_text())


def solve(parameters, experiment=DEPRIVATION, days=DAYS):
    return ExactSolver().solve(to_row(parameters)[None], experiment, days)[0]


@pytest.mark.parametrize(("name", "experiment"), [(n, e) for n in REFERENCE for e in REFERENCE[n]])
def test_matches_the_reference_trajectories(name, experiment):
    rows = REFERENCE[name][experiment]
    ours = mct1evo.simulate(name, experiment=experiment, days=list(rows)).to_dataframe().values
    assert independent.worst_error(ours, np.array(list(rows.values()), float)) < 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.thorough) for seed in range(1, 8))]
)
@pytest.mark.parametrize("corners", [0, 0.5, 1])
@pytest.mark.parametrize(("name", "experiment"), [("full", DEPRIVATION), ("rescue", RESCUE)])
def test_matches_radau_over_the_box_out_to_3000_days(objective_of, name, experiment, corners, seed):
    parameters = drawn(objective_of(name).space, seed, corners)
    days = np.array([*DAYS, 100, 3000])
    theirs = independent.solve(parameters, experiment, days)
    assert independent.worst_error(solve(parameters, experiment, days), theirs) < 1e-6


def test_matches_radau_in_the_stiffest_corner():
    stiff = {"alpha_G": 0.01, "alpha_L": 0.01, "m": 0.9, "c": 0.9, "gamma_G": 3, "gamma_L": 3}
    parameters = SETS["full"] | stiff | {"d": 1e-8, "kappa_G": 1e-5, "eta_L": 1e-4}
    theirs = independent.solve(parameters, RESCUE, DAYS)
    assert independent.worst_error(solve(parameters, RESCUE), theirs) < 1e-6


def test_no_corner_of_the_box_fails(objective_of):
    space = objective_of("rescue").space
    rows = space.rows(space.values(np.random.default_rng(0).random((500, 17)).round()))
    values = ExactSolver().solve(rows, RESCUE, np.array([5.0, 3000]))
    assert np.all(values[..., [0, 1, 2, 4]] >= 0)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
def test_a_row_does_not_depend_on_its_neighbours_or_its_place(objective_of, tolerance):
    rng, solver = np.random.default_rng(1), ExactSolver(tolerance=tolerance)
    rows = objective_of("rescue").space.rows_at(rng.uniform(-0.2, 1.2, (301, 17)).clip(0, 1))
    rows[[0, 77]] = np.nan
    together, order = solver.attempt(rows, RESCUE, DAYS), rng.permutation(len(rows))
    assert np.isnan(together).any(axis=(1, 2)).sum() == 2
    np.testing.assert_array_equal(solver.attempt(rows[order], RESCUE, DAYS), together[order])
    alone = [solver.attempt(row[None], RESCUE, DAYS)[0] for row in rows]
    np.testing.assert_array_equal(alone, together)


@pytest.mark.parametrize("later", [[4, 5], [3], [2, 4], [0, 5], [3.5]])
@pytest.mark.parametrize("days", [[0, 1, 2, 3, 4, 5], [1, 2.5, 4], [5]])
def test_experiments_solved_together_are_those_solved_apart(objective_of, days, later):
    objective, solver = objective_of("rescue"), ExactSolver(tolerance=1e-9)
    rows = objective.space.rows_at(np.random.default_rng(1).uniform(0, 1, (21, 17)))
    rows[3] = np.nan
    first, rescue = (objective.experiments[name] for name in ("deprivation", "rescue"))
    others = rescue, replace(first, initial=first.initial | {"glucose": 9}), first
    runs = [(first, np.array(days, float)), *((each, np.array(later, float)) for each in others)]
    apart = np.concatenate([solver.attempt(rows, *run) for run in runs], axis=1)
    np.testing.assert_allclose(solver.attempt_together(rows, runs), apart, rtol=1e-5, atol=1e-6)


def test_several_medium_changes_off_the_reported_days():
    changes = [
        {"day": d, "glucose": g, "lactate": 0} for d, g in ((0, 9), (1.3, 20), (2, 0), (4.1, 6))
    ]
    experiment = Experiment(START, changes)
    theirs = independent.solve(SETS["rescue"], experiment, DAYS)
    assert independent.worst_error(solve(SETS["rescue"], experiment), theirs) < 1e-6


def test_the_solution_is_smooth_in_the_threshold():
    rows = np.array([to_row(SETS["rescue"] | {"G_star": g}) for g in 3 + 1e-4 * np.arange(40)])
    mean = ExactSolver(tolerance=1e-6).solve(rows, DEPRIVATION, DAYS)[:, -1, 3]
    assert np.abs(np.diff(mean, 2)).max() < 0.01 * np.abs(np.diff(mean)).min()


@numba.njit
def even_steps(table, shape, count, stiff):
    runs, (y, n, _, slope) = lanes.as_table(table), shape
    for _ in range(count):
        lanes.call(slope, runs, y, y + n)
        if stiff:
            steps.stiff_step(runs, 0.0 * runs[y] + 0.4 / count, shape)
        else:
            steps.explicit_step(runs, 0.0 * runs[y] + 0.4 / count, shape)
        for i in range(n):
            runs[y + i] = runs[y + steps.NEW * n + i]


@pytest.mark.parametrize("stiff", [False, True])
def test_each_method_has_order_five(stiff):
    p, (y, n, _, alpha_l, _, slope, *_) = SETS["full"], system.system_of(DEPRIVATION.model)
    width = p["y_H"] - p["y_L"]
    start = [np.log(1.5e6), np.log(5.52 / p["alpha_G"]), 1.67, (15565 - p["y_L"]) / width]
    exact = independent.solve(SETS["full"], DEPRIVATION, [0.4], rtol=1e-13)[0, 0]

    def error(count):
        table = np.ones((y + (steps.MATRIX + n) * n, lanes.LANES))
        table.T[:, control.FIRST_PARAMETER : y + n] = [*to_row(p), *start, 8e6 / width**2]
        even_steps(table, (y, n, alpha_l, slope), count, stiff)
        return abs(np.exp(table[y, 0]) / exact - 1)

    assert np.log2(error(8) / error(16)) == pytest.approx(5, abs=0.5)


@pytest.mark.parametrize(("mean", "variance"), [(0.3, 0.01), (-0.2, 0.3), (2.4, 0.1), (1, 9)])
def test_the_lactate_integral_matches_quadrature(mean, variance):
    def integrand(x):
        return (
            x * (2 - x) * np.exp(-((x - mean) ** 2) / variance / 2) / np.sqrt(2 * np.pi * variance)
        )

    formula = moments.lactate_users(system._share_below)
    (ours,) = evaluated([formula], {"x_mean": mean, "x_variance": variance})
    assert ours == pytest.approx(quad(integrand, 0, 2)[0])


def test_a_failed_solve_is_an_error_or_nan_and_never_a_result():
    row = to_row(SETS["full"] | {"d": 0, "kappa_G": 0, "gamma_G": 1e4})[None]
    assert np.isnan(ExactSolver().attempt(row, DEPRIVATION, DAYS)).all()
    with pytest.raises(SolverError, match="no finite solution up to day 5"):
        ExactSolver().solve(row, DEPRIVATION, DAYS)


def test_the_density_has_the_moments():
    levels = np.linspace(-6e4, 1.2e5, 4001)
    density = ExactSolver().density(to_row(SETS["full"]), DEPRIVATION, DAYS, levels)[-1]
    cells, _, _, mean, variance = solve(SETS["full"])[-1]
    weights = (1, levels, (levels - mean) ** 2)
    found = [np.trapezoid(weight * density, levels) for weight in weights]
    assert found == pytest.approx([cells, cells * mean, cells * variance], rel=1e-8)


@pytest.mark.parametrize("name", ["full", "fec_only", "rescue"])
@pytest.mark.parametrize("medium", [(5.52, 0), (2.76, 4.8225), (0, 9.645), (20, 3)])
def test_a_long_run_ends_at_the_equilibrium(name, medium):
    parameters = SETS[name] | {"kappa_G": 0, "kappa_L": 0, "eta_L": 0}
    experiment = Experiment(START | {"glucose": medium[0], "lactate": medium[1]})
    end = independent.solve(parameters, experiment, [5000], "LSODA")[0, [0, 3, 4]]
    assert equilibrium(to_row(parameters), *medium) == pytest.approx(end, rel=1e-5, abs=1e-3)


def test_a_spent_medium_has_no_equilibrium():
    assert np.isnan(equilibrium(to_row(SETS["full"]), 0, 0)).all()


def test_a_long_run_that_cannot_be_solved_ends_sooner():
    runaway = ParameterSet(SETS["spc_only"] | {"d": 0, "eta_L": 0, "lambda_L": 0, "gamma_L": 0.5})
    with pytest.warns(UserWarning, match="cannot be solved up to day 3000"):
        runs = long_term(ExactSolver(), {"runaway": runaway}, {"initial": START}, 3000)
    assert float(runs.day[-1]) == pytest.approx(300)
    assert np.isfinite(runs.cells).all()


def test_the_days_on_which_the_published_sets_reach_y_H():
    models = {name: ParameterSet(SETS[name]) for name in ("full", "spc_only", "fec_only")}
    runs = long_term(ExactSolver(), models, {"initial": START}, 3000)
    assert runs.day_if.values[[0, 2], 0] == pytest.approx([63.7, 89], rel=0.01)
    days = runs.day_reaching_y_H.values
    assert days == pytest.approx([19.5, 2730, np.nan], rel=2e-3, nan_ok=True)
    at_crossing = independent.solve(SETS["full"], DEPRIVATION, [days[0]])[0, 3]
    assert at_crossing == pytest.approx(SETS["full"]["y_H"], rel=1e-6)


def test_the_published_sets_use_the_declared_names():
    assert set(SETS["rescue"]) == set(PARAMETERS)
