"""Parameter sets that are spread much as the posterior is, for the sampler to start from.

Each is a least-squares fit to the readings plus noise, drawn towards a random point of the prior
(randomised maximum likelihood; Oliver, He and Reynolds, 1996). The errors start large, and shrink
to what the fits leave. Tempering then corrects what this gets wrong.

On real data most fits end in poor local optima. So those that fall behind start again from a good
one with a few parameters drawn afresh, until the best have stopped improving.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from mct1evo.inference.likelihood import FREEDOM, ErrorModel
from mct1evo.model.parameters import Array

FIRST_ERROR, SHRINK = 3.0, 0.8  # as a multiple of the error model's, and its fall in an iteration
ITERATIONS, FEWEST_ROUNDS, MOST_ROUNDS = 4, 4, 30  # a round has so many iterations
BEHIND = 15  # the third-best fit, in the log posterior
LEAST_PROGRESS = 2  # of the third-best in two rounds, below which the search ends
REDRAWN = 0.15  # the share of a restarted fit's parameters
DIFFERENCE_STEP = 3e-3  # of a probit, for the Jacobian
DAMPINGS = np.array([0.1, 1, 10])  # are tried at once, times the one that last did best
FAILED = 1e3  # each whitened residual of a solve that fails


class _Fits:
    """Levenberg–Marquardt for all fits at once, in probit coordinates of shape (fit, parameter)."""

    def __init__(
        self,
        predict: Callable[[Array], Array],
        errors: ErrorModel,
        shape: tuple[int, int],
        rng: np.random.Generator,
    ) -> None:
        self._predict, self._errors = predict, errors
        self._centres = rng.standard_normal(shape)
        self._noise = rng.standard_normal((shape[0], len(errors.membership)))
        # Each fit has its own draw of the χ² in the variance factor k.
        self._chi_squares = rng.chisquare(FREEDOM + errors.sizes, (shape[0], len(errors.sizes)))
        self.probits, self.damping = 0.5 * self._centres, np.ones(shape[0])

    def _residuals(self, probits: Array) -> Array:
        values = self._predict(ndtr(probits.reshape(-1, probits.shape[-1])))
        with np.errstate(all="ignore"):
            residuals = self._errors.residuals(values).reshape(*probits.shape[:-1], -1)
        return np.where(np.isfinite(residuals), residuals, FAILED)

    def _sds(self, residuals: Array, iteration: int) -> Array:
        """Return √k, of shape (fit, point). A poor fit's is drawn towards the better ones'."""
        sums = FREEDOM + residuals**2 @ self._errors.membership
        factors = np.sqrt(sums * np.quantile(sums, 0.3, axis=0)) / self._chi_squares
        sds = np.maximum(np.sqrt(factors), FIRST_ERROR * SHRINK**iteration)
        return sds @ self._errors.membership.T

    def descend(self, iterations: range) -> None:
        now, (count, size) = self._residuals(self.probits), self.probits.shape
        for iteration in iterations:
            sds = self._sds(now, iteration)
            nearby = self._residuals(self.probits[:, None] + DIFFERENCE_STEP * np.eye(size))
            jacobian = (nearby - now[:, None]) / (DIFFERENCE_STEP * sds[:, None])
            downhill = self._centres - self.probits
            downhill -= (jacobian @ (now / sds - self._noise)[..., None])[..., 0]
            dampings = (1 + self.damping * DAMPINGS[:, None])[..., None, None] * np.eye(size)
            hessian = jacobian @ jacobian.transpose(0, 2, 1)
            moved = self.probits + np.linalg.solve(hessian + dampings, downhill[..., None])[..., 0]
            tried = np.concatenate([moved, self.probits[None]])
            found = np.concatenate([self._residuals(moved), now[None]])
            costs = ((found / sds - self._noise) ** 2).sum(axis=-1)
            best = (costs + ((tried - self._centres) ** 2).sum(axis=-1)).argmin(axis=0)
            self.probits, now = tried[best, np.arange(count)], found[best, np.arange(count)]
            self.damping = np.maximum(self.damping * np.append(DAMPINGS, 100)[best], 0.3)


def noisy_fits(
    predict: Callable[[Array], Array],
    size: int,
    errors: ErrorModel,
    count: int,
    rng: np.random.Generator,
) -> Array:
    """Return fits in the unit cube, whose rows `predict` takes, of shape (fit, size).

    There are fewer than `count` if some stayed behind.
    """
    fits = _Fits(predict, errors, (count, size), rng)
    fits.descend(range(ITERATIONS))
    leads: list[float] = []
    for number in range(2, MOST_ROUNDS + 1):
        fits.descend(range((number - 1) * ITERATIONS, number * ITERATIONS))
        probits = fits.probits
        heights = errors.log_likelihood(predict(ndtr(probits))) - 0.5 * (probits**2).sum(axis=1)
        leads.append(np.sort(heights)[-3])
        behind = heights < leads[-1] - BEHIND
        settled = number >= FEWEST_ROUNDS and not leads[-1] > max(leads[:-2]) + LEAST_PROGRESS
        if (settled and behind.mean() < 0.5) or number == MOST_ROUNDS:
            break
        copies = probits[rng.choice(np.flatnonzero(~behind), behind.sum())]
        redrawn = rng.random(copies.shape) < REDRAWN
        probits[behind] = np.where(redrawn, rng.standard_normal(copies.shape), copies)
        fits.damping[behind] = 10
    return ndtr(probits[heights >= leads[-1] - 2 * BEHIND])
