"""One run: particles are led from the prior to the posterior by raising the likelihood's power.

The evidence comes from the posterior's particles alone, so errors do not add up along the way.
"""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from mct1evo.inference.sampler.moves import GAIN, PLACE, START, resemblance
from mct1evo.inference.sampler.population import Population
from mct1evo.inference.sampler.proposal import Proposal
from mct1evo.model.errors import SolverError
from mct1evo.model.parameters import Array

FIRST_DRAWS = 6  # for each particle
PRIOR_SHARE = 0.2  # of the first draws, if there is a guess: it may have missed something
# The correlation with their starting points at which particles stop; the fewest and most sweeps.
ON_THE_WAY = 0.55, 3, 4  # a mode that is dying out can hold its particles for ever
SETTLING = 0.45, 5, 24  # separate modes take some sweeps to get their shares
MOST_RESEMBLANCE = 0.45  # the correlation that the draws may keep with where the tempering ended
# Particles seldom pass between separate modes. After this many rounds, R-hat judges their shares.
ENOUGH_ROUNDS = 3
DRIFT = 0.2  # of the log evidence between rounds...
MISMATCH = 1.0  # ...and between its two estimates

LogLikelihood = Callable[[Array], Array]  # by row of the unit cube; −∞ or NaN where there is none


@dataclass(frozen=True)
class Run:
    units: Array  # the draws
    log_likelihood: Array
    log_evidence: float
    finished: bool  # it reached the posterior, where its particles moved and settled
    evaluations: int = 0
    allowance: float = math.inf


class NowhereLikelyError(SolverError):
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
    places, proposal = rng.standard_normal((FIRST_DRAWS * particles, size)), None
    if guess is not None:
        proposal = Proposal(places_of(guess), np.ones(len(guess)), rng)
        guessed = rng.random(len(places)) > PRIOR_SHARE
        places[guessed] = proposal.draw(int(guessed.sum()), rng)[0]

    def evaluate(places: Array) -> Array:
        start = prior = log_prior(places)
        if proposal:
            near_guess = math.log(1 - PRIOR_SHARE) + proposal.log_density(places)
            start = np.logaddexp(math.log(PRIOR_SHARE) + prior, near_guess)
        gain = np.fmax(log_likelihood(ndtr(places)), -np.inf) + (prior - start)
        return np.column_stack([places, start, gain])

    pool = evaluate(places)
    pool = pool[pool[:, GAIN] > -np.inf]
    if len(pool) < 4 * size:
        raise NowhereLikelyError(
            "the model has a finite solution almost nowhere within the bounds; narrow them"
        )
    return Population(pool, evaluate, particles, rng)


def _tell(share: float) -> None:
    """Roughly how far the run has come: the way to the posterior counts for half."""
    logging.getLogger("mct1evo.progress").info("%d%%", min(100 * share, 99))


def _steady(evidences: list[tuple[float, float]]) -> bool:
    """Particles that are still spreading along a ridge show as an evidence that keeps rising.

    The longer it has risen, the slower it may, so the last round is held against the middle one.
    """
    if len(evidences) < 2 or any(abs(check - e) > MISMATCH for e, check in evidences[-2:]):
        return False
    return (
        abs(evidences[-1][0] - evidences[min(len(evidences) // 2, len(evidences) - 2)][0]) < DRIFT
    )


def _settle(
    population: Population, draws: int, allowance: float, *, patient: bool
) -> tuple[list[Array], float, bool] | None:
    """Move the particles at the posterior, in rounds, until their evidence is steady.

    Return the particles after each sweep since the last round but one, the evidence, and success.
    Unless `patient`, return None if a round leaves the particles near their starts, and importance
    sampling finds less mass there than they suggest.
    """
    rounds, evidences, arrival = [], [], population.particles

    def another(limit: float = math.inf) -> bool:
        mobile = population.move(*SETTLING, limit)
        rounds.append(population.sweeps)
        evidences.append(population.log_evidences())
        return mobile

    finished = spent = False
    while not (finished or spent):
        stuck = not another(allowance) and evidences[-1][0] - evidences[-1][1] > MISMATCH
        if stuck and not patient and population.evaluations < allowance / 2:
            return None
        _tell(0.5 + 0.5 * max(len(rounds) / (len(rounds) + 2), population.evaluations / allowance))
        spent = population.evaluations >= allowance  # a round that is cut short would seem steady
        moved = (
            len(rounds) >= ENOUGH_ROUNDS or resemblance(arrival, rounds[-1][-1]) < MOST_RESEMBLANCE
        )
        finished = not spent and moved and _steady(evidences)
    del rounds[:-2], evidences[:-2]
    del rounds[0][:-1]
    while finished and sum(map(len, rounds)) * len(arrival) < draws:
        another()
    sweeps = [particles for each in rounds for particles in each]
    return sweeps, float(np.mean(evidences, axis=0)[0]), finished


def temper(
    log_likelihood: LogLikelihood,
    size: int,
    rng: np.random.Generator,
    *,
    particles: int,
    draws: int,
    allowance: float,
    guess: Array | None = None,
) -> Run:
    """`guess` holds draws from a like posterior, to start from in place of the prior.

    A run that has not settled within its `allowance` of evaluations gives up.
    """
    settled, spent = None, 0
    while not settled:
        population = _population(log_likelihood, size, particles, guess, rng)
        population.evaluations += spent
        while population.power < 1:
            population.raise_power(at_once=population.evaluations >= 1.2 * allowance)
            population.move(*ON_THE_WAY, allowance)
            _tell(0.5 if spent else 0.5 * population.power**0.25)  # the power rises by factors
        settled = _settle(population, draws, allowance, patient=bool(spent))
        # Particles that crowd a minor mode cannot leave it, but tempering again thins them out.
        guess, spent = ndtr(population.particles[:, PLACE]), population.evaluations
    sweeps, evidence, finished = settled
    # A particle's draws stand side by side, so that their correlation shows as a chain's would.
    kept = np.linspace(len(sweeps) - 1, 0, math.ceil(draws / len(sweeps[0]))).round().astype(int)
    rows = np.stack([sweeps[index] for index in kept[::-1]], axis=1).reshape(-1, size + 2)
    rows = rows[np.arange(draws) * len(rows) // draws]
    likelihoods = rows[:, START] + rows[:, GAIN] - log_prior(rows[:, PLACE])
    return Run(
        ndtr(rows[:, PLACE]), likelihoods, evidence, finished, population.evaluations, allowance
    )
