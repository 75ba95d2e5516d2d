"""A mixture in coordinates that straighten the posterior's ridges."""

import numpy as np
from numpy.typing import NDArray

from mct1evo.inference.sampler.mixture import Mixture
from mct1evo.inference.sampler.shear import Shear
from mct1evo.model.parameters import Array

MOST_PLACES = 1000  # more would cost time, and add little
CURVED, BRANCHED = (4, 6), (12, 25)  # the most components of a mixture, and the rounds of its fit


def resampled(weights: Array, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Systematically, so that each index comes as often as its weight says, to within one."""
    edges = np.cumsum(weights)
    return np.searchsorted(edges, (np.arange(count) + rng.random()) * (edges[-1] / count))


class Proposal:
    """Places that a few particles have visited count as no more than `independent` ones.

    A `thorough` one also tries many components with no curved shift. That takes several times as
    long, and is for ridges that branch: no one function follows them.
    """

    def __init__(
        self,
        places: Array,
        weights: Array,
        rng: np.random.Generator,
        independent: float = np.inf,
        *,
        thorough: bool = False,
    ) -> None:
        if len(places) > MOST_PLACES:
            kept, counts = np.unique(resampled(weights, MOST_PLACES, rng), return_counts=True)
            places, weights = places[kept], counts.astype(float)
        shares, fits = weights / weights.sum(), []
        effective = min(1 / (shares @ shares), independent)
        for effort in (CURVED, BRANCHED) if thorough else (CURVED,):
            self._shear = Shear(places, shares, effective if effort is CURVED else 0.0)
            straight = self._shear.straight(places)
            self._mixture = Mixture.fitted(straight, shares * effective, *effort, rng)
            score = shares @ self.log_density(places) if thorough else 0
            fits.append((score, self._shear, self._mixture, effort is BRANCHED))
        _, self._shear, self._mixture, self.branched = max(fits, key=lambda fit: fit[0])

    def log_density(self, places: Array) -> Array:
        return self._mixture.log_density(self._shear.straight(places)) - self._shear.log_volume

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return places, and their log densities."""
        return self.placed(self._mixture.draw(count, rng))

    def straight(self, places: Array) -> Array:
        return self._shear.straight(places)

    def near(self, straight: Array, lengths: Array, rng: np.random.Generator) -> Array:
        """A random step that would keep this density. At a length of 1 it is a fresh draw."""
        return self._mixture.near(straight, lengths, rng)

    def placed(self, straight: Array) -> tuple[Array, Array]:
        """Return the places of points in straight coordinates, and their log densities."""
        densities = self._mixture.log_density(straight) - self._shear.log_volume
        return self._shear.curved(straight), densities
