"""The likelihood with the noise levels integrated out, and the levels given a prediction.

τ and σ are log-uniform beforehand. An observable's pair meets the model only through a few sums,
so a quadrature over the pair costs less than a solve. The sampler then has the parameters alone to
explore, without the funnel that joins a misfit to the error that excuses it.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mct1evo.data.points import Point
from mct1evo.inference.likelihood import error_unit, summaries
from mct1evo.model.parameters import Array
from mct1evo.solvers import elementary  # noqa: F401 (exp and log for lanes)
from mct1evo.solvers.compilable import inlined
from mct1evo.solvers.compiling import kernel
from mct1evo.solvers.lanes import LANES, as_bits, as_table

NOISE_BOUNDS = (0.002, 1.0)
NEGLIGIBLE = 10.0  # a σ that adds less than exp(−this) of the integral is passed over
NOISE_MOVES = 100


def _nodes(freedom: float) -> tuple[Array, Array]:
    """Squared levels and their prior weights, as close as so many degrees of freedom need."""
    places, weights = np.polynomial.legendre.leggauss(math.ceil(10 * math.sqrt(freedom + 1)))
    lower, upper = NOISE_BOUNDS
    return (lower * (upper / lower) ** ((places + 1) / 2)) ** 2, weights / 2


@inlined  # a kernel may reorder its arithmetic, which would undo the rounding inside exp
def _integrate_lanes(
    sums: Array, sizes: Array, by_sigma: Array, by_pair: Array, work: Array, out: Array
) -> None:
    """The integral's logarithm, a vector of rows at a time. `_Observable` fills the tables."""
    groups, sigmas, taus = len(sizes), len(by_sigma), by_pair.shape[1]
    given, ceilings, results = as_table(sums), as_table(work), as_table(out)
    for block in range(len(out)):
        first, scatter = block * (groups + 1), given[block * (groups + 1) + groups]
        top = total = 0.0 * scatter
        # No τ does better than each group's own best variance. That bounds what each σ can add.
        for s in range(sigmas):
            ceiling = by_sigma[s, 0] + scatter * by_sigma[s, 1]
            for g in range(groups):
                misfit, least = given[first + g], by_sigma[s, 2 + g]
                best = min(max(misfit * (1 / sizes[g]), least), least + NOISE_BOUNDS[1] ** 2)
                ceiling = ceiling - 0.5 * (misfit / best + sizes[g] * math.log(best))
            ceilings[s], top = ceiling, max(top, ceiling) if s else ceiling
        floor = top
        for _ in range(2):  # the most promising σ, and then all that can add to it
            for s in range(sigmas):
                if as_bits(ceilings[s] >= floor):
                    ceilings[s] = top - math.inf
                    own = by_sigma[s, 0] + scatter * by_sigma[s, 1] - top
                    for t in range(taus):
                        term = own + by_pair[s, t, 0] + given[first] * by_pair[s, t, 1]
                        for g in range(1, groups):
                            term = term + given[first + g] * by_pair[s, t, 1 + g]
                        total = total + math.exp(term)
            results[block] = top + math.log(total)
            floor = results[block] - NEGLIGIBLE


@kernel
def _integrate(
    sums: Array, sizes: Array, by_sigma: Array, by_pair: Array, work: Array, out: Array
) -> None:
    _integrate_lanes(sums, sizes, by_sigma, by_pair, work, out)


class _Observable:
    """One observable's points, in groups of the same number of replicates."""

    def __init__(self, points: Sequence[Point], scale: float) -> None:
        self.scale = scale
        self.mean, self.squares, self.count = summaries(points)
        self.counts, sizes = np.unique(self.count, return_counts=True)
        self.sizes, self.freedom = sizes.astype(float), (self.count - 1).sum()
        self.groups = (self.count[:, None] == self.counts).astype(float)
        self.constant = -0.5 * (self.count * math.log(2 * math.pi) + np.log(self.count)).sum()
        tau2, tau_weights = _nodes(len(points))
        sigma2, sigma_weights = _nodes(max(self.freedom, len(points)))
        shares = sigma2[:, None] / self.counts
        own = np.log(sigma_weights) - 0.5 * self.freedom * np.log(sigma2)
        self.by_sigma = np.column_stack([own, -0.5 / sigma2, shares + NOISE_BOUNDS[0] ** 2])
        of_mean = shares[:, None] + tau2[:, None]  # by (σ, τ, group)
        offsets = np.log(tau_weights) - 0.5 * np.log(of_mean) @ self.sizes
        self.by_pair = np.ascontiguousarray(np.dstack([offsets, -0.5 / of_mean]))

    def _sums(self, predicted: Array) -> tuple[Array, Array, Array]:
        """Squared misfits by group, the replicates' scatter, and Σ n ln g."""
        unit = error_unit(predicted, self.scale)
        weight = 1 / (unit * unit)
        misfits = ((self.mean - predicted) ** 2 * weight) @ self.groups
        return misfits, weight @ self.squares, np.log(unit) @ self.count

    def log_likelihood(self, predicted: Array) -> Array:
        misfits, scatter, log_units = self._sums(predicted)
        blocks = -(-len(predicted) // LANES)
        sums = np.ones((blocks * LANES, len(self.sizes) + 1))
        sums[: len(predicted), :-1], sums[: len(predicted), -1] = misfits, scatter
        by_lane = np.ascontiguousarray(sums.reshape(blocks, LANES, -1).transpose(0, 2, 1))
        work, out = np.empty((len(self.by_sigma), LANES)), np.empty((blocks, LANES))
        _integrate(by_lane, self.sizes, self.by_sigma, self.by_pair, work, out)
        return out.ravel()[: len(predicted)] - log_units + self.constant

    def draw(self, predicted: Array, rng: np.random.Generator) -> Array:
        """τ and σ by (level, row): Metropolis moves of many lengths, from plain estimates."""
        misfits, scatter, _ = self._sums(predicted)

        def density(levels: Array) -> Array:
            tau2, sigma2 = np.exp(2 * levels)
            of_mean = tau2[:, None] + sigma2[:, None] / self.counts
            between = (misfits / of_mean + self.sizes * np.log(of_mean)).sum(axis=1)
            return -0.5 * (between + scatter / sigma2) - self.freedom * levels[1]

        between = misfits.sum(axis=1) / self.sizes.sum()
        guess = np.sqrt([between, scatter / self.freedom if self.freedom else between])
        levels, (lower, upper) = np.log(np.clip(guess, *NOISE_BOUNDS)), np.log(NOISE_BOUNDS)
        now, shortest = density(levels), 1 / math.sqrt(self.count.sum())
        for length in np.resize(np.geomspace(shortest, upper - lower, 5), NOISE_MOVES):
            moved = levels.copy()
            which = rng.integers(2, size=len(now)), np.arange(len(now))
            moved[which] += rng.uniform(-length, length, len(now))
            then = np.where(
                (lower < moved[which]) & (moved[which] < upper), density(moved), -np.inf
            )
            taken = then - now > -rng.standard_exponential(len(now))
            levels, now = np.where(taken, moved, levels), np.where(taken, then, now)
        return np.exp(levels)


class LearnedNoise:
    """`predicted` is by (row, point) throughout, and `scales` is that of `scales_of`."""

    def __init__(self, points: Sequence[Point], scales: Mapping[str, float]) -> None:
        self.observables = list(dict.fromkeys(point.observable for point in points))
        self._parts = []
        for name in self.observables:
            columns = [i for i, point in enumerate(points) if point.observable == name]
            self._parts.append((_Observable([points[i] for i in columns], scales[name]), columns))

    def log_likelihood(self, predicted: Array) -> Array:
        """By row, averaged over the prior of the noise; −∞ for a row that is not finite."""
        with np.errstate(all="ignore"):
            total = sum(part.log_likelihood(predicted[:, own]) for part, own in self._parts)
        return np.where(np.isfinite(total), total, -np.inf)

    def draw(self, predicted: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """τ and σ, each by (row, observable), from their posterior given that row."""
        tau, sigma = np.stack([part.draw(predicted[:, own], rng) for part, own in self._parts], -1)
        return tau, sigma
