"""Bounded least squares from one start: Levenberg-Marquardt with second-order corrections.

The optima lie on bounds, at the end of narrow curved valleys. A correction bends a step back into
the valley for the price of one solve, where a new Jacobian costs one for each parameter.
"""

from typing import NamedTuple

import numpy as np

from mct1evo.inference.optimisers.interface import Optimum, Residuals
from mct1evo.inference.optimisers.linear_model import fill_nudged, linearise, propose
from mct1evo.model.parameters import Array

CONVERGED = 1e-6
MAX_ITERATIONS = 300
MAX_REJECTIONS = 12
MAX_CORRECTIONS = 3
PATIENCE = 4  # iterations over which progress is judged


class _Trial(NamedTuple):
    score: float
    units: Array
    residuals: Array


def minimise(objective: Residuals, start: Array, tolerance: float = CONVERGED) -> Optimum:
    """Stops once R has fallen by less than the share `tolerance` over the last iterations."""
    here = _evaluate(objective, np.ascontiguousarray(start, float))
    scores, damping = [here.score], 10 * here.score
    while 0 < here.score < np.inf and len(scores) <= MAX_ITERATIONS:
        slopes, curvature = _linear_model(objective, here.units)
        for _ in range(MAX_REJECTIONS):
            trial, quality = _corrected_step(objective, here, slopes, curvature, damping)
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
    score = 0.5 * float(residuals.dot(residuals))
    return _Trial(score if score < 1e100 else np.inf, units, residuals)


def _linear_model(objective: Residuals, units: Array) -> tuple[Array, Array]:
    """The Jacobian, from one call, and its square."""
    size = len(units)
    fill_nudged(units, nudged := np.empty((size + 1, size)))
    residuals = objective.rough_residuals(nudged)
    slopes, curvature = np.empty((size, residuals.shape[1])), np.empty((size, size))
    linearise(units, residuals, slopes, curvature)
    return slopes, curvature


def _corrected_step(
    objective: Residuals, here: _Trial, slopes: Array, curvature: Array, damping: float
) -> tuple[_Trial, float]:
    """The end of the step, and the share of the predicted gain that it achieves."""

    def step_knowing(known: _Trial) -> tuple[_Trial, float]:
        end = np.empty(len(here.units))
        expected = propose(
            slopes, curvature, damping, here.units, known.units, known.residuals, end
        )
        return _evaluate(objective, end), expected

    trial, expected = step_knowing(here)
    predicted = max(here.score - expected, 1e-300)
    for _ in range(MAX_CORRECTIONS):
        if here.score - trial.score > 0.75 * predicted or trial.score == np.inf:
            break
        corrected = step_knowing(trial)[0]
        if corrected.score >= trial.score:
            break
        trial = corrected
    return trial, (here.score - trial.score) / predicted
