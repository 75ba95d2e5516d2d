"""A mixture in coordinates that straighten the posterior's ridges.

Precise data fix products of parameters, which leaves thin and curved ridges. So the narrow
principal axes are shifted by a quadratic of the wide ones. That keeps volumes.
"""

import numpy as np
from numpy.typing import NDArray

from mct1evo.inference.sampler.mixture import Mixture
from mct1evo.model.parameters import Array

MOST_PLACES = 4000  # more would cost time, and add little
ROUNDS, THOROUGH_ROUNDS = 8, 25  # of the mixture's fit
WIDE_AXES = 6
REACH = 3.0  # in sd: the quadratic is not trusted further out
EXPLAINED = 0.25  # the share of an axis's variance that a shift must remove, beyond chance


def resampled(weights: Array, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Systematically, so that each index comes as often as its weight says, to within one."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges, (np.arange(count) + rng.random()) * (edges[-1] / count))


class Proposal:
    """A `thorough` one is fitted for longer, and drops the shift if it does better without.

    That takes six times as long, and is for ridges that branch: no one quadratic follows them.
    """

    def __init__(
        self, places: Array, weights: Array, rng: np.random.Generator, *, thorough: bool = False
    ) -> None:
        if len(places) > MOST_PLACES:
            kept, counts = np.unique(resampled(weights, MOST_PLACES, rng), return_counts=True)
            places, weights = places[kept], counts.astype(float)
        shares = weights / weights.sum()
        self._middle, self._wide = shares @ places, min(WIDE_AXES, places.shape[1] // 2)
        deviations = places - self._middle
        variances, axes = np.linalg.eigh((deviations.T * shares) @ deviations)
        variances, self._axes = variances[::-1].clip(1e-12), axes[:, ::-1].copy()
        self._sds, self._pairs = np.sqrt(variances[: self._wide]), np.triu_indices(self._wide + 1)
        turned = deviations @ self._axes
        terms, narrow = self._terms(turned), turned[:, self._wide :]
        weighted, count = terms.T * shares, terms.shape[1]
        slopes = np.linalg.solve(weighted @ terms + 0.02 * np.eye(count), weighted @ narrow)
        explained = 1 - shares @ (narrow - terms @ slopes) ** 2 / variances[self._wide :]
        slopes *= explained > EXPLAINED + 2 * count * (shares @ shares)
        rounds, fits = THOROUGH_ROUNDS if thorough else ROUNDS, []
        for choice in (slopes, 0 * slopes) if thorough and slopes.any() else (slopes,):
            self._slopes = choice
            self._mixture = Mixture.fitted(self._straight(places), weights, rounds, rng)
            score = shares @ self.log_density(places) if thorough else 0
            fits.append((score, choice, self._mixture))
        _, self._slopes, self._mixture = max(fits, key=lambda fit: fit[0])

    def _terms(self, turned: Array) -> Array:
        wide = np.ones((self._wide + 1, len(turned)))
        wide[1:] = (turned[:, : self._wide] / self._sds).clip(-REACH, REACH).T
        return (wide[self._pairs[0]] * wide[self._pairs[1]]).T

    def _shifted(self, turned: Array, sign: int) -> Array:
        if self._slopes.any():
            turned[:, self._wide :] += self._terms(turned) @ (sign * self._slopes)
        return turned

    def _straight(self, places: Array) -> Array:
        return self._shifted((places - self._middle) @ self._axes, -1)

    def _curved(self, straight: Array) -> Array:
        return self._shifted(straight, 1) @ self._axes.T + self._middle

    def log_density(self, places: Array) -> Array:
        return self._mixture.log_density(self._straight(places))

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        return self._curved(self._mixture.draw(count, rng))

    def near(self, places: Array, lengths: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """A random step along the ridge, and ln(chance back / forth)."""
        moved, back = self._mixture.near(self._straight(places), lengths, rng)
        return self._curved(moved), back
