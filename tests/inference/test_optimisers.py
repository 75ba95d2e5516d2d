from dataclasses import dataclass

import numpy as np
import pytest
from scipy.optimize import least_squares, lsq_linear

from mct1evo.inference.optimisers.bayesian import bayesian, shrunk
from mct1evo.inference.optimisers.bounded_step import bounded_step
from mct1evo.inference.optimisers.interface import best_of
from mct1evo.inference.optimisers.local import minimise
from mct1evo.inference.optimisers.multistart import multistart
from mct1evo.inference.profiles import profile_all, to_dataset
from mct1evo.inference.space import Space
from mct1evo.model.problem import Problem


@dataclass
class Toy:
    size: int
    residuals: object

    def rough_residuals(self, units):
        return self.residuals(units)

    def relaxed(self):
        return self


@pytest.mark.parametrize("seed", range(25))
def test_the_bounded_step_matches_scipy(seed):
    rng = np.random.default_rng(seed)
    jacobian, residuals = rng.normal(size=(8, 6)), 3 * rng.normal(size=8)
    units, damping, end = np.clip(rng.uniform(-0.3, 1.3, 6), 0, 1), 0.01, np.empty(6)
    bounded_step(jacobian.T @ jacobian, jacobian.T @ residuals, damping, units, end)
    matrix, target = np.vstack([jacobian, 0.1 * np.eye(6)]), np.append(-residuals, np.zeros(6))
    assert end - units == pytest.approx(
        lsq_linear(matrix, target, (-units, 1 - units), "bvls").x, abs=1e-9
    )


def test_a_curved_valley_that_ends_on_a_bound():
    valley = Toy(2, lambda u: np.column_stack([100 * (u[:, 1] - 0.5 * u[:, 0] ** 2), 2 - u[:, 0]]))
    found = minimise(valley, np.array([0.1, 0.9]))
    assert (found.score, *found.units) == pytest.approx([0.5, 1, 0.5], abs=1e-6)


def test_scipy_cannot_improve_on_the_fit(objective_of, full_fit):
    objective = objective_of("full")
    start = np.clip(objective.optimum(full_fit), 1e-9, 1 - 1e-9)
    polished = least_squares(
        lambda u: objective.residuals(u[None])[0], start, bounds=(0, 1), max_nfev=50
    )
    assert polished.cost == pytest.approx(float(full_fit.R), rel=1e-5)


def test_multistart_finds_the_deepest_of_many_optima_and_survives_failed_solves():
    def residuals(u):
        waves = np.column_stack([np.sin(25 * (u - 0.8)), u - 0.8])
        return np.where(u[:, :1] < 0.2, np.nan, waves)

    found = multistart(Toy(2, residuals), np.random.default_rng(0), starts=30, hops=60)
    assert len(found) == 90
    assert best_of(found).units == pytest.approx([0.8, 0.8], abs=1e-4)


def test_the_box_shrinks_by_two_thirds_towards_the_best_point():
    lower, upper = shrunk(np.zeros(2), np.ones(2), np.array([0.3, 1]))
    assert [*lower, *upper] == pytest.approx([0.2, 2 / 3, 0.2 + 1 / 3, 1])


def test_bayesian_optimisation_closes_in_on_a_bowl():
    bowl = Toy(2, lambda u: np.column_stack([10 * (u - [0.3, 0.7]), np.ones(len(u))]))
    found = bayesian(bowl, np.random.default_rng(0), evaluations=15, shrinks=1)
    assert len(found) == 30
    assert np.all(np.ptp([end.units for end in found[15:]], axis=0) <= 1 / 3 + 1e-12)
    assert best_of(found).units == pytest.approx([0.3, 0.7], abs=0.03)


def test_profiles_of_a_linear_problem_give_its_exact_intervals():
    design, truth = np.array([[30.0, 20], [10, 40], [25, 0]]), np.array([0.4, 0.6])
    # The third coordinate has no effect, and the fourth only an upper limit.
    toy = Toy(4, lambda u: np.column_stack([(u[:, :2] - truth) @ design.T, 10 * u[:, 3]]))
    profiles = profile_all(toy, np.array([*truth, 0.5, 0]), steps=8, seed=0)
    space = space_of("lambda_L", "lambda_G", "zeta", "G_star")
    result = to_dataset(profiles, space, 0)
    half = 1.959964 * np.sqrt(np.diag(np.linalg.inv(design.T @ design)))
    assert result.lower.values == pytest.approx(
        [*truth - half, np.nan, np.nan], abs=1e-4, nan_ok=True
    )
    assert result.upper.values == pytest.approx(
        [*truth + half, np.nan, 0.196], abs=1e-4, nan_ok=True
    )
    assert list(result.verdict.values) == ["both sides", "both sides", "flat", "one side"]


def test_a_profile_reports_a_better_optimum_and_measures_from_it():
    def two_wells(u):
        shallow, deep = np.hypot(20 * (u[:, 0] - 0.25), 3), np.abs(20 * (u[:, 0] - 0.75))
        return np.column_stack([np.minimum(shallow, deep), 20 * (u[:, 1] - 0.5)])

    profiles = profile_all(Toy(2, two_wells), np.array([0.25, 0.5]), steps=8, seed=0)
    result = to_dataset(profiles, space_of("lambda_L", "zeta"), 4.5)
    assert float(result.best_R) == pytest.approx(0, abs=1e-6)
    assert result.lower.values == pytest.approx([0.652, 0.402], abs=1e-3)
    assert result.upper.values == pytest.approx([0.848, 0.598], abs=1e-3)


REST = dict.fromkeys(
    [
        "gamma_G",
        "gamma_L",
        "alpha_G",
        "alpha_L",
        "d",
        "kappa_G",
        "kappa_L",
        "eta_L",
        "y_L",
        "m",
        "c",
    ],
    1,
) | {"y_H": 2}


def space_of(*names):
    return Space(Problem(bounds=dict.fromkeys(names, (0, 1)), fixed=REST, experiments={}))
