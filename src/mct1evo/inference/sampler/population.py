"""The particles of one run, in two halves that propose each other's moves.

A proposal fitted to the particles that it moves makes them look typical. They then seem to mix
well while the posterior's tails are lost, and every run's evidence is too low by the same amount.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import expit

from mct1evo.inference.sampler.mixture import log_sum_exp
from mct1evo.inference.sampler.moves import GAIN, PLACE, Evaluate, Walk
from mct1evo.inference.sampler.proposal import Proposal, resampled
from mct1evo.model.parameters import Array

KEPT = 0.35  # the share of the effective sample size that a rise of the power keeps
FEW_JUMPS = 0.8  # at this rate of acceptance, a sweep has one step
MOST_STEPS = 12
VISITS = 2.5  # the independent places that all of a particle's visits are worth, at most
RARE_JUMPS = 0.02  # while the rate is below this, the proposals are fitted thoroughly...
RESPITE = 4  # ...but for so many fits after one that found no branches
FIRST_REFIT = 3  # sweeps; the proposals are fitted again each time that this number has doubled


def _root(rising: Callable[[float], float], lower: float, upper: float) -> float:
    for _ in range(32):
        middle = (lower + upper) / 2
        lower, upper = (middle, upper) if rising(middle) < 0 else (lower, middle)
    return upper


def _factors(gains: Array, rise: float) -> Array:
    return np.exp(rise * (gains - gains.max()))


class Population:
    """`pool` holds particles from the density that tempering starts from."""

    def __init__(
        self, pool: Array, evaluate: Evaluate, particles: int, rng: np.random.Generator
    ) -> None:
        self.power, self.rng, self._half = 0.0, rng, particles // 2
        self._uncounted, self.evaluations = evaluate, len(pool)
        self._pools = [(half, np.ones(len(half))) for half in (pool[::2], pool[1::2])]
        self._walks: list[Walk] = []
        self._hard, self._respite = False, 0
        self.sweeps: list[Array] = []  # the particles after each sweep of the last moves
        self._ratios: list[tuple[Array, Array]] = []

    @property
    def particles(self) -> Array:
        return np.vstack([walk.particles for walk in self._walks])

    def _evaluate(self, places: Array) -> Array:
        self.evaluations += len(places)
        return self._uncounted(places)

    def raise_power(self, *, at_once: bool = False) -> None:
        """Reweight all that the last moves visited, by as much as it bears, and resample."""
        gains = np.concatenate([pool[:, GAIN] for pool, _ in self._pools])
        weights = np.concatenate([weights for _, weights in self._pools])

        def loss(log_rise: float) -> float:
            factors = _factors(gains, math.exp(log_rise))
            return KEPT - (weights @ factors) ** 2 / (weights @ factors**2 * weights.sum())

        most = math.log(1 - self.power)
        last = at_once or loss(most) < 0
        rise = math.exp(most if last else _root(loss, most - 50, most))
        self.power = 1.0 if last else self.power + rise
        self._pools = [(pool, w * _factors(pool[:, GAIN], rise)) for pool, w in self._pools]
        self._set_out([pool[resampled(w, self._half, self.rng)] for pool, w in self._pools])

    def _set_out(self, halves: list[Array]) -> None:
        step = min((walk.step for walk in self._walks), default=0.5)
        self._walks = [Walk(half, self._evaluate, self.power, step) for half in halves]

    def move(self, memory: float, fewest: int, sweeps: int, allowance: float = math.inf) -> bool:
        """Make from `fewest` to `sweeps` sweeps, until the particles have left their starts.

        That is when no correlation with the starting points is above `memory`. Tell if they have.
        """
        self._set_out([walk.particles for walk in self._walks])
        self._ratios, self.sweeps, refit, jumped = [], [], FIRST_REFIT, 0.0
        proposals = self._fitted(self._pools)
        for sweep in range(1, sweeps + 1):
            for walk, other in zip(self._walks, proposals[::-1], strict=True):
                self._ratios.append(walk.jump(other, self.rng))
                # The fewer jumps succeed, the more is left to steps.
                steps = round(min(MOST_STEPS, FEW_JUMPS / (walk.jumped + 1e-9)))
                walk.step_near(other, self._ratios[-1][0], steps, self.rng)
            self.sweeps.append(self.particles)
            jumped += sum(walk.jumped for walk in self._walks) / 2
            self._hard = jumped < RARE_JUMPS * sweep
            moved = np.mean([walk.memory() for walk in self._walks], 0).max() < memory
            if (moved and sweep >= fewest) or self.evaluations >= allowance:
                break
            if sweep == refit < sweeps:
                proposals, refit = self._fitted([w.visited() for w in self._walks]), 2 * refit
        self._pools = [walk.visited() for walk in self._walks]
        return bool(moved)

    def _fitted(self, pools: list[tuple[Array, Array]]) -> list[Proposal]:
        thorough, self._respite = self._hard and self._respite <= 0, self._respite - 1
        proposals = [
            Proposal(pool[:, PLACE], weights, self.rng, VISITS * self._half, thorough=thorough)
            for pool, weights in pools
        ]
        if thorough and not any(proposal.branched for proposal in proposals):
            self._respite = RESPITE
        return proposals

    def log_evidences(self) -> tuple[float, float]:
        """From the last moves: by the bridge of Meng and Wong, and by plain importance sampling.

        The first is far steadier, but only the second feels a region that the particles lack.
        """
        ours, drawn = (np.concatenate(ratios) for ratios in zip(*self._ratios, strict=True))

        # The draws are independent, but all places of a particle count for less than one.
        odds = math.log(len(drawn) / self._half)

        def excess(guess: float) -> float:
            return expit(guess - ours).mean() - math.exp(odds) * expit(drawn - guess).mean()

        bridged = _root(excess, ours.min() - 50, ours.max() + 50) - odds
        return bridged, float(log_sum_exp(drawn)) - math.log(len(drawn))
