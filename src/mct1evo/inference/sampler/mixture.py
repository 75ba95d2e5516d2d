"""A mixture of Student's t distributions, fitted to the particles so as to propose their moves."""

import math
from typing import Self

import numpy as np
from numpy.typing import NDArray

from mct1evo.model.parameters import Array

FREEDOM = 9.0  # heavier tails than a normal's, or particles get stuck out there
MEMBERS = 4  # that a component needs, for each dimension


def log_sum_exp(values: Array) -> Array:
    """Over the first axis. SciPy's takes ten times as long."""
    top = values.max(axis=0)
    return top + np.log(np.exp(values - top).sum(axis=0))


def _tidied(scatters: Array, counts: Array) -> Array:
    """Covariances that depart from their common one only by what chance does not explain.

    Averaging with the common one would also do away with noise, but it would blur a thin ridge.
    """
    size = scatters.shape[1]
    root = np.linalg.cholesky(scatters.sum(axis=0) / counts.sum())
    inverse, counts = np.linalg.inv(root), counts[:, None]
    ratios, axes = np.linalg.eigh(inverse @ scatters @ inverse.T)
    lacking = np.maximum(1.5 * size - counts, 0) + 0.3  # made up from the common one
    logs = np.log((ratios.clip(0) + lacking) / (counts + lacking))
    chance = 2.5 * np.sqrt(size / (counts + lacking))  # the reach of pure noise, in the logs
    logs *= logs**2 / (logs**2 + chance**2)
    axes = root @ axes
    return (axes * np.exp(logs)[:, None]) @ axes.transpose(0, 2, 1)


class Mixture:
    def __init__(self, shares: Array, centres: Array, covariances: Array) -> None:
        self.shares, self.centres, self.covariances = shares, centres, covariances
        self.size = centres.shape[1]
        self._roots = np.linalg.cholesky(covariances)
        inverses = np.linalg.inv(self._roots)
        self._whiten = inverses.reshape(-1, self.size)
        self._shifts = (inverses @ centres[:, :, None]).reshape(-1, 1)
        self._heights = (
            np.log(shares)
            - np.log(np.einsum("kii->ki", self._roots)).sum(axis=1)
            + math.lgamma((FREEDOM + self.size) / 2)
            - math.lgamma(FREEDOM / 2)
            - self.size / 2 * math.log(FREEDOM * math.pi)
        )

    @classmethod
    def fitted(
        cls, places: Array, weights: Array, most: int, rounds: int, rng: np.random.Generator
    ) -> Self:
        """By expectation-maximisation, with as many components as the places can pin down.

        The weights add up to the effective number of places.
        """
        size, shares = places.shape[1], weights / weights.sum()
        count = int(np.clip(weights.sum() / (MEMBERS * size), 1, most))
        deviations = places - (middle := shares @ places)
        across = np.ascontiguousarray(deviations.T)
        whole = (across * shares) @ deviations + 1e-12 * np.eye(size)
        centres = places[rng.choice(len(places), count, p=shares)]
        mixture = cls(np.full(count, 1 / count), centres, np.tile(whole, (count, 1, 1)))
        for _ in range(rounds):
            parts, distances = mixture._parts(places)
            members = np.exp(parts - log_sum_exp(parts)) * weights + 1e-12
            pulls = members * (FREEDOM + size) / (FREEDOM + distances)
            totals = pulls.sum(axis=1, keepdims=True)
            shifts = pulls @ deviations / totals
            squares = (pulls[:, None] * across).reshape(-1, len(places)) @ deviations
            scatters = (
                squares.reshape(-1, size, size) - (totals * shifts)[..., None] * shifts[:, None]
            )
            counts = members.sum(axis=1)
            covariances = _tidied(scatters + 1e-6 * whole, counts)
            mixture = cls(counts / counts.sum(), middle + shifts, covariances)
        return mixture

    def _parts(self, places: Array) -> tuple[Array, Array]:
        """Weighted log densities and squared distances, each by (component, place)."""
        white = self._whiten @ places.T
        white -= self._shifts
        white = white.reshape(len(self.shares), self.size, -1)
        distances = np.einsum("kdn,kdn->kn", white, white)
        falls = (FREEDOM + self.size) / 2 * np.log(1 + distances / FREEDOM)
        return self._heights[:, None] - falls, distances

    def log_density(self, places: Array) -> Array:
        return log_sum_exp(self._parts(places)[0])

    def _offsets(
        self, components: NDArray[np.intp], lengths: Array, rng: np.random.Generator
    ) -> Array:
        offsets = rng.standard_normal((len(components), self.size)) * lengths[:, None]
        for component, root in enumerate(self._roots):
            own = components == component
            offsets[own] = offsets[own] @ root.T
        return offsets

    def draw(self, count: int, rng: np.random.Generator) -> Array:
        components = rng.choice(len(self.shares), count, p=self.shares)
        lengths = np.sqrt(FREEDOM / rng.chisquare(FREEDOM, count))
        return self.centres[components] + self._offsets(components, lengths, rng)

    def near(self, places: Array, lengths: Array, rng: np.random.Generator) -> Array:
        """A Crank–Nicolson step within a component close by, as in Karamanis et al. (2022)."""
        parts, distances = self._parts(places)
        edges = np.exp(parts - log_sum_exp(parts)).cumsum(axis=0)[:-1]
        components = (edges < rng.random(len(places))).sum(axis=0)
        distance, centres = distances[components, np.arange(len(places))], self.centres[components]
        widths = np.sqrt((FREEDOM + distance) / rng.chisquare(FREEDOM + self.size, len(places)))
        kept = np.sqrt(1 - lengths**2)[:, None] * (places - centres)
        return centres + kept + self._offsets(components, lengths * widths, rng)
