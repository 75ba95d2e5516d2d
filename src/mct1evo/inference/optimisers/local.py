"""Bounded least squares from one start: Levenberg-Marquardt with second-order corrections.

The optima lie on bounds, at the end of narrow curved valleys. A correction bends a step back into
the valley for the price of one solve, where a new Jacobian costs one for each parameter.
"""

from typing import NamedTuple

import numpy as np

from mct1evo.inference.optimisers.bounded_step import bounded_step
from mct1evo.inference.optimisers.interface import Optimum, Residuals
from mct1evo.model.parameters import Array

CONVERGED = 1e-6
MAX_ITERATIONS = 300
MAX_REJECTIONS = 12
MAX_CORRECTIONS = 3
PATIENCE = 4  # iterations over which progress is judged
NUDGE = 1e-6


class _Trial(NamedTuple):
    score: float
    units: Array
    residuals: Array


def minimise(objective: Residuals, start: Array, tolerance: float = CONVERGED) -> Optimum:
    """Stops once R has fallen by less than the share `tolerance` over the last iterations."""
    here = _evaluate(objective, start)
    scores, damping = [here.score], 10 * here.score
    while 0 < here.score < np.inf and len(scores) <= MAX_ITERATIONS:
        slopes = _slopes(objective, here.units)
        for _ in range(MAX_REJECTIONS):
            trial, quality = _corrected_step(objective, here, slopes, damping)
            if trial.score < here.score:
                break
            damping *= 4
        else:
            break
        here = trial
        damping = max(damping * (0.2 if quality > 0.75 else 0.7 if quality > 0.3 else 2), 1e-10)
        scores.append(here.score)
        if len(scores) > PATIENCE and scores[-1 - PATIENCE] - here.score < tolerance * (
            here.score + 0.1
        ):
            break
    return Optimum(here.score, here.units)


def _evaluate(objective: Residuals, units: Array) -> _Trial:
    residuals = objective.residuals(units[None])[0]
    score = 0.5 * float(residuals @ residuals)
    return _Trial(score if score < 1e100 else np.inf, units, residuals)


def _slopes(objective: Residuals, units: Array) -> Array:
    """The Jacobian by (parameter, point), from one call. Each nudge points into the cube."""
    nudges = np.where(units > 0.5, -NUDGE, NUDGE)
    nudged = objective.rough_residuals(units + np.eye(len(units) + 1, len(units), -1) * nudges)
    slopes = (nudged[1:] - nudged[0]) / nudges[:, None]
    slopes[np.isnan(slopes)] = 0
    return slopes


def _corrected_step(
    objective: Residuals, here: _Trial, slopes: Array, damping: float
) -> tuple[_Trial, float]:
    """The end of the step, and the share of the predicted gain that it achieves."""
    curvature = slopes @ slopes.T

    def step_from(residuals: Array) -> _Trial:
        end = np.empty(len(here.units))
        bounded_step(curvature, slopes @ residuals, damping, here.units, end)
        return _evaluate(objective, end)

    trial = step_from(here.residuals)
    linear = here.residuals + (trial.units - here.units) @ slopes
    predicted = max(here.score - 0.5 * float(linear @ linear), 1e-300)
    for _ in range(MAX_CORRECTIONS):
        if here.score - trial.score > 0.75 * predicted or trial.score == np.inf:
            break
        corrected = step_from(trial.residuals - (trial.units - here.units) @ slopes)
        if corrected.score >= trial.score:
            break
        trial = corrected
    return trial, (here.score - trial.score) / predicted
