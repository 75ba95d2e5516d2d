"""One run: particles are led from the prior to the posterior by raising the likelihood's power.

The evidence comes from the posterior's particles alone, so errors do not add up along the way.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from mct1evo.inference.sampler.mixture import Mixture
from mct1evo.inference.sampler.moves import GAIN, PLACE, START
from mct1evo.inference.sampler.population import Population
from mct1evo.model.parameters import Array

FIRST_DRAWS = 6  # for each particle
PRIOR_SHARE = 0.2  # of the first draws, if there is a guess: it may have missed something
MOST_STAGES = 300
# The correlation with their starting points that particles may keep, and the most sweeps for that.
# On the way, a mode that is dying out can hold its particles; at the end, nothing may.
ON_THE_WAY = 0.55, 6
AT_THE_END = 0.35, 200
DRIFT = 0.2  # of the log evidence from one round to the next...
MISMATCH = 1.0  # ...and between its two estimates
SPARE_ROUNDS = 12

LogLikelihood = Callable[[Array], Array]  # by row of the unit cube; −∞ or NaN where there is none


@dataclass(frozen=True)
class Run:
    units: Array  # the draws
    log_likelihood: Array
    log_evidence: float
    finished: bool  # it reached the posterior, where its particles moved and settled


class NowhereLikelyError(ValueError):
    """Next to no draw from the prior has a likelihood."""


def places_of(units: Array) -> Array:
    return ndtri(units.clip(1e-12, 1 - 1e-12))


def log_prior(places: Array) -> Array:
    return -0.5 * (np.einsum("nd,nd->n", places, places) + places.shape[1] * math.log(2 * math.pi))


def _population(
    log_likelihood: LogLikelihood,
    size: int,
    particles: int,
    guess: Array | None,
    rng: np.random.Generator,
) -> Population:
    places, mixture = rng.standard_normal((FIRST_DRAWS * particles, size)), None
    if guess is not None:
        mixture = Mixture.fitted(places_of(guess), np.ones(len(guess)), rng)
        guessed = rng.random(len(places)) > PRIOR_SHARE
        places[guessed] = mixture.draw(int(guessed.sum()), rng)

    def evaluate(places: Array) -> Array:
        start = prior = log_prior(places)
        if mixture:
            near_guess = math.log(1 - PRIOR_SHARE) + mixture.log_density(places)
            start = np.logaddexp(math.log(PRIOR_SHARE) + prior, near_guess)
        gain = np.fmax(log_likelihood(ndtr(places)), -np.inf) + (prior - start)
        return np.column_stack([places, start, gain])

    pool = evaluate(places)
    pool = pool[pool[:, GAIN] > -np.inf]
    if len(pool) < 4 * size:
        raise NowhereLikelyError
    return Population(pool, evaluate, particles, rng)


def _settle(population: Population, draws: int) -> tuple[list[Array], list[float], bool]:
    """Rounds of moves at the posterior, until enough in a row agree on the evidence.

    Particles that are still spreading along a ridge show as an evidence that keeps rising.
    """
    needed = max(2, math.ceil(draws / len(population.particles)))
    rounds: list[Array] = []
    evidences: list[float] = []
    steady = 0
    while steady < needed and len(rounds) < needed + SPARE_ROUNDS:
        left = population.move(*AT_THE_END)
        evidence, check = population.log_evidences()
        if steady < 2 and not (left and abs(check - evidence) < MISMATCH):
            steady = 0
        elif steady == 1 and abs(evidence - evidences[-1]) > DRIFT:
            steady = 1
        else:
            steady += 1
        rounds.append(population.particles)
        evidences.append(evidence)
        if not left:
            break
    finished = population.power == 1 and steady == needed and left
    return rounds[-needed:], evidences[-needed:], finished


def temper(
    log_likelihood: LogLikelihood,
    size: int,
    rng: np.random.Generator,
    *,
    particles: int,
    draws: int,
    guess: Array | None = None,
) -> Run:
    """`guess` holds draws from a like posterior, to start from in place of the prior."""
    population = _population(log_likelihood, size, particles, guess, rng)
    for _ in range(MOST_STAGES):
        population.raise_power()
        population.move(*ON_THE_WAY)
        if population.power == 1:
            break
    rounds, evidences, finished = _settle(population, draws)
    # A particle's draws stand side by side, so that their correlation shows as a chain's would.
    rows = np.stack(rounds, axis=1).reshape(-1, size + 2)
    rows = rows[np.arange(draws) * len(rows) // draws]
    likelihoods = rows[:, START] + rows[:, GAIN] - log_prior(rows[:, PLACE])
    return Run(ndtr(rows[:, PLACE]), likelihoods, float(np.mean(evidences)), finished)
