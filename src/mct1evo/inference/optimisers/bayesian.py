"""The paper's optimiser: Bayesian optimisation, optionally on a shrinking box.

The only module that imports scikit-optimize, and itself imported only when it is chosen.
"""

import warnings

import numpy as np
from skopt import Optimizer
from skopt.utils import cook_estimator

from mct1evo.inference.optimisers.interface import Optimum, Residuals, best_of
from mct1evo.model.parameters import Array

RANDOM_SHARE = 0.2  # of a round's evaluations, before the Gaussian process takes over
CANDIDATES = 2000  # the default search of the acquisition function takes seconds a step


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
    cube, seed = [(0.0, 1.0)] * objective.size, int(rng.integers(2**31))
    optimiser = Optimizer(
        cube,
        # Restarts of the process's own fit would triple the cost of each step.
        cook_estimator("GP", cube, n_restarts_optimizer=0, random_state=seed),
        n_initial_points=max(2, round(RANDOM_SHARE * evaluations)),
        acq_func="EI",
        acq_optimizer="sampling",
        acq_optimizer_kwargs={"n_points": CANDIDATES},
        model_queue_size=1,
        random_state=seed,
    )
    found, worst = [], 1e6
    for _ in range(evaluations):
        with warnings.catch_warnings(action="ignore"):  # of the Gaussian process's own fit
            asked = optimiser.ask()
            units = lower + (upper - lower) * np.array(asked)
            score = 0.5 * float(np.sum(objective.residuals(units[None]) ** 2))
            solved = np.isfinite(score)
            worst = max(worst, score) if solved else worst
            optimiser.tell(asked, float(np.log((score if solved else worst) + 1e-12)))
        found.append(Optimum(score if solved else np.inf, units))
    return found
