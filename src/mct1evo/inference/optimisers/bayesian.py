"""The paper's optimiser: Bayesian optimisation, optionally on a shrinking box.

The only module that imports scikit-optimize, and itself imported only when it is chosen.
"""

import warnings
from typing import Any

import numpy as np
from scipy.optimize import minimize
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
from skopt.acquisition import gaussian_ei

from mct1evo.inference.optimisers.interface import Optimum, Residuals, best_of
from mct1evo.model.parameters import Array

RANDOM_SHARE = 0.2  # of a round's evaluations, before the Gaussian process takes over
CANDIDATES = 2000  # among which the expected improvement is maximised
NEARBY, REACH = 1000, 0.1  # of them, late in a round, are drawn around the best point, with this sd
RETUNE_AFTER = 1.2  # the process's own parameters are fitted again once the points grow so much
TUNING_STEPS = 25


def bayesian(
    objective: Residuals, rng: np.random.Generator, *, evaluations: int, shrinks: int
) -> list[Optimum]:
    """Every evaluation, in order."""
    lower, upper = np.zeros(objective.size), np.ones(objective.size)
    found: list[Optimum] = []
    for _ in range(shrinks + 1):
        found += _round(objective, rng, lower, upper, evaluations)
        lower, upper = shrunk(lower, upper, best_of(found).units)
    return found


def shrunk(lower: Array, upper: Array, best: Array) -> tuple[Array, Array]:
    """Each end moves two thirds of the way towards the best point."""
    return lower + 2 / 3 * (best - lower), upper + 2 / 3 * (best - upper)


def _round(
    objective: Residuals, rng: np.random.Generator, lower: Array, upper: Array, evaluations: int
) -> list[Optimum]:
    surrogate, at_random = _Surrogate(objective.size), max(2, round(RANDOM_SHARE * evaluations))
    points, heights = rng.random((evaluations, objective.size)), np.empty(evaluations)
    found, worst = [], 1e6
    for count in range(evaluations):
        if count >= at_random:
            # Early on, a search near the best point would settle in the first valley found.
            closely = 2 * count > evaluations
            points[count] = surrogate.most_promising(points[:count], heights[:count], closely, rng)
        units = lower + (upper - lower) * points[count]
        score = 0.5 * float(np.sum(objective.residuals(units[None]) ** 2))
        solved = np.isfinite(score)
        worst = max(worst, score) if solved else worst
        heights[count] = np.log((score if solved else worst) + 1e-12)
        found.append(Optimum(score if solved else np.inf, units))
    return found


class _Surrogate:
    """A Gaussian process of log R. It takes in every point, but is tuned only now and then."""

    def __init__(self, size: int) -> None:
        shape = Matern(np.ones(size), (0.01, 100), nu=2.5)
        self.untuned = self.kernel = ConstantKernel(1.0, (0.01, 1000)) * shape + WhiteKernel()
        self.tuned_on = 0

    def most_promising(
        self, points: Array, heights: Array, closely: bool, rng: np.random.Generator
    ) -> Array:
        best = points[heights.argmin()]
        candidates = rng.random((CANDIDATES, len(best)))
        if closely:
            candidates[:NEARBY] = rng.normal(best, REACH, (NEARBY, len(best))).clip(0, 1)
        with warnings.catch_warnings(action="ignore"):  # of the process's own fit
            if len(points) >= RETUNE_AFTER * self.tuned_on:
                tuned = GaussianProcessRegressor(self.untuned, optimizer=_tune, normalize_y=True)
                self.kernel, self.tuned_on = tuned.fit(points, heights).kernel_, len(points)
            # What it takes for noise smooths the fit, but is no improvement to expect.
            process = GaussianProcessRegressor(
                self.kernel.k1, alpha=self.kernel.k2.noise_level, optimizer=None, normalize_y=True
            )
            gains = gaussian_ei(candidates, process.fit(points, heights), heights.min())
        return candidates[gains.argmax()]


def _tune(cost: Any, start: Array, bounds: Array) -> tuple[Array, float]:
    """From the same start each time: values that suited a few points can trap the search."""
    end = minimize(cost, start, jac=True, bounds=bounds, options={"maxiter": TUNING_STEPS})
    return end.x, end.fun
