"""Parameter sets that are spread much as the posterior is, for the sampler to start from.

Each is a least-squares fit to the readings plus noise, drawn towards a random point of the prior
(randomised maximum likelihood; Oliver, He and Reynolds, 1996). The errors start large, and shrink
to what the fits leave. Tempering then corrects what this gets wrong.

On real data most fits end in poor local optima. So those that fall behind start again from a good
one with a few parameters drawn afresh, until the best have stopped improving.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from scipy.special import ndtr

from mct1evo.data.points import Point
from mct1evo.inference.likelihood import error_unit, summaries
from mct1evo.inference.noise import NOISE_BOUNDS, LearnedNoise
from mct1evo.model.parameters import Array

FIRST_ERROR, SHRINK = 0.2, 0.8
ITERATIONS, FEWEST_ROUNDS, MOST_ROUNDS = 6, 4, 20  # a round has so many iterations
BEHIND = 15  # the third-best fit, in the log posterior
GAIN = 2  # of the third-best in two rounds, below which the search ends
REDRAWN = 0.15  # the share of a restarted fit's parameters
NUDGE = 3e-3  # of a probit, for the slopes
DAMPINGS = np.array([0.1, 1, 10])  # are tried at once, times the one that last did best


class _Fits:
    """Levenberg–Marquardt for all at once, in the probits of the unit cube."""

    def __init__(
        self,
        predict: Callable[[Array], Array],
        points: Sequence[Point],
        scales: Array,
        shape: tuple[int, int],
        rng: np.random.Generator,
    ) -> None:
        self._predict, self._scales = predict, scales
        self._mean, self._squares, self._replicates = summaries(points)
        names = np.array([point.observable for point in points])
        self._groups = groups = (names[:, None] == np.unique(names)).astype(float)
        self._averaging = groups @ (groups / groups.sum(axis=0)).T
        self._freedom = (self._replicates - 1) @ groups
        variances = self._squares / np.maximum(self._replicates - 1, 1)
        of_means = variances / self._replicates / error_unit(self._mean, scales) ** 2
        self._least = np.sqrt(of_means @ self._averaging).clip(NOISE_BOUNDS[0])
        self._centres = rng.standard_normal(shape)
        self._noise = rng.standard_normal((shape[0], len(points)))
        spreads = np.maximum(groups.sum(axis=0), 4) ** -0.5  # of an error's logarithm
        self._own = np.exp(spreads * rng.standard_normal((shape[0], len(spreads)))) @ groups.T
        self.places, self.damping = 0.5 * self._centres, np.ones(shape[0])

    def _misfits(self, places: Array) -> tuple[Array, Array]:
        """By point, and the rest of −2 ln L: errors grow with the values, which has its price."""
        values = self._predict(ndtr(places.reshape(-1, places.shape[-1])))
        values = np.fmin(values.reshape(*places.shape[:-1], -1), 1e3 * self._scales)
        unit = error_unit(values, self._scales)
        scatter = (self._squares / unit**2) @ self._groups + self._freedom * NOISE_BOUNDS[0] ** 2
        rest = np.log(scatter + 1e-300) @ self._freedom + 2 * np.log(unit) @ self._replicates
        return (values - self._mean) / unit, rest

    def descend(self, iterations: range) -> None:
        (now, rest), (count, size) = self._misfits(self.places), self.places.shape
        for iteration in iterations:
            left = np.sqrt(now**2 @ self._averaging)
            left = np.sqrt(left * np.quantile(left, 0.3, axis=0))
            errors = np.maximum(left, np.maximum(self._least, FIRST_ERROR * SHRINK**iteration))
            errors *= self._own
            nudged, nudged_rest = self._misfits(self.places[:, None] + NUDGE * np.eye(size))
            slopes = (nudged - now[:, None]) / (NUDGE * errors[:, None])
            downhill = self._centres - self.places - (nudged_rest - rest[:, None]) / (2 * NUDGE)
            downhill -= (slopes @ (now / errors - self._noise)[..., None])[..., 0]
            dampings = (1 + self.damping * DAMPINGS[:, None])[..., None, None] * np.eye(size)
            steps = np.linalg.solve(
                slopes @ slopes.transpose(0, 2, 1) + dampings, downhill[..., None]
            )
            moved = self.places + steps[..., 0]
            tried, found, rests = (
                np.concatenate([new, old[None]])
                for new, old in zip(
                    (moved, *self._misfits(moved)), (self.places, now, rest), strict=True
                )
            )
            costs = ((found / errors - self._noise) ** 2).sum(axis=-1) + rests
            best = (costs + ((tried - self._centres) ** 2).sum(axis=-1)).argmin(axis=0)
            self.places, now, rest = (
                part[best, np.arange(count)] for part in (tried, found, rests)
            )
            self.damping = np.maximum(self.damping * np.append(DAMPINGS, 100)[best], 0.3)


def noisy_fits(
    predict: Callable[[Array], Array],
    size: int,
    points: Sequence[Point],
    scales: Mapping[str, float],
    count: int,
    rng: np.random.Generator,
) -> Array:
    """In the unit cube, whose rows `predict` takes. `scales` holds S for each observable.

    There are fewer than `count` if some stayed behind.
    """
    by_point = np.array([scales[point.observable] for point in points])
    fits, noise = _Fits(predict, points, by_point, (count, size), rng), LearnedNoise(points, scales)
    fits.descend(range(ITERATIONS))
    leads: list[float] = []
    for number in range(2, MOST_ROUNDS + 1):
        fits.descend(range((number - 1) * ITERATIONS, number * ITERATIONS))
        places = fits.places
        heights = noise.log_likelihood(predict(ndtr(places))) - 0.5 * (places**2).sum(axis=1)
        leads.append(np.sort(heights)[-3])
        behind = heights < leads[-1] - BEHIND
        settled = number >= FEWEST_ROUNDS and not leads[-1] > max(leads[:-2]) + GAIN
        if (settled and behind.mean() < 0.5) or number == MOST_ROUNDS:
            break
        copies = places[rng.choice(np.flatnonzero(~behind), behind.sum())]
        redrawn = rng.random(copies.shape) < REDRAWN
        places[behind] = np.where(redrawn, rng.standard_normal(copies.shape), copies)
        fits.damping[behind] = 10
    return ndtr(places[heights >= leads[-1] - 2 * BEHIND])
