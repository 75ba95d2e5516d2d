"""Metropolis moves of all particles at once.

A particle's place is the probit of its point in the unit cube. So the prior is a standard normal,
and no move can leave it. A particle is a row: its place, and then the two log densities below.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from mct1evo.inference.sampler.proposal import Proposal
from mct1evo.model.parameters import Array

PLACE = slice(None, -2)
START = -2  # the log density that tempering starts from
GAIN = -1  # the log of prior × likelihood, less that

JUMPS = 2  # to fresh draws from the proposal, in one batch
ACCEPTANCE = 0.3  # that the length of the steps is tuned to

Evaluate = Callable[[Array], Array]  # from places to particles


def _ranks(particles: Array) -> Array:
    """Of each coordinate and of the gain, standardised. Equal values have equal ranks."""
    columns = np.delete(particles, START, axis=1).T
    ranks = np.array([np.searchsorted(np.sort(column), column) for column in columns], float)
    ranks -= ranks.mean(axis=1, keepdims=True)
    return ranks / np.maximum(np.linalg.norm(ranks, axis=1, keepdims=True), 1e-300)


def resemblance(before: Array, after: Array) -> float:
    """The highest rank correlation between the same particles at two times."""
    return float((_ranks(before) * _ranks(after)).sum(axis=1).max())


class Walk:
    """Particles whose moves keep the density exp(START + power × GAIN), and where they went."""

    def __init__(self, particles: Array, evaluate: Evaluate, power: float, step: float) -> None:
        self.particles, self.power, self.step = particles.copy(), power, step
        self._evaluate, self._origin = evaluate, _ranks(particles)
        self._visited, self._numbers = [particles], np.arange(len(particles))
        self._history: list[NDArray[np.intp]] = []
        self.jumped = 0.0  # the share of the last jumps that were taken

    def _density(self, particles: Array) -> Array:
        return particles[:, START] + self.power * particles[:, GAIN]

    def _weighed(self, places: Array, log_proposal: Array) -> tuple[Array, Array]:
        particles = self._evaluate(places)
        return particles, self._density(particles) - log_proposal

    def _take(self, proposed: Array, log_odds: Array, rng: np.random.Generator) -> NDArray[np.intp]:
        taken = np.flatnonzero(log_odds > -rng.standard_exponential(len(proposed)))
        self.particles[taken] = proposed[taken]
        self._numbers[taken] = self._numbers.max() + 1 + np.arange(len(taken))
        self._visited.append(proposed[taken])
        self._history.append(self._numbers.copy())
        return taken

    def step_near(
        self, proposal: Proposal, now: Array, steps: int, rng: np.random.Generator
    ) -> None:
        """`now` holds the particles' ln(density / proposal)."""
        now, straight = now.copy(), proposal.straight(self.particles[:, PLACE])
        for _ in range(steps):
            lengths = np.minimum(self.step * np.exp(0.5 * rng.standard_normal(len(now))), 1)
            tried = proposal.near(straight, lengths, rng)
            proposed, then = self._weighed(*proposal.placed(tried))
            taken = self._take(proposed, then - now, rng)
            now[taken], straight[taken] = then[taken], tried[taken]
            self.step = min(self.step * math.exp(len(taken) / len(now) - ACCEPTANCE), 1)

    def jump(self, proposal: Proposal, rng: np.random.Generator) -> tuple[Array, Array]:
        """Return ln(density / proposal) of the moved particles, and of the fresh draws."""
        proposed, drawn = self._weighed(*proposal.draw(JUMPS * len(self.particles), rng))
        now = self._density(self.particles) - proposal.log_density(self.particles[:, PLACE])
        count = 0
        for rows, then in zip(np.split(proposed, JUMPS), np.split(drawn, JUMPS), strict=True):
            taken = self._take(rows, then - now, rng)
            now[taken], count = then[taken], count + len(taken)
        self.jumped = count / len(proposed)
        return now, drawn

    def memory(self) -> Array:
        """The share that has not moved, and each rank correlation with the starting points."""
        unmoved = np.mean(self._numbers < len(self._numbers))
        return np.append((self._origin * _ranks(self.particles)).sum(axis=1), unmoved)

    def visited(self) -> tuple[Array, Array]:
        """Each particle that there has been, and for how many moves."""
        stays = np.bincount(np.concatenate(self._history)).astype(float)
        return np.vstack(self._visited)[stays > 0], stays[stays > 0]
