"""The evidence alone, by adaptive importance sampling from a posterior that is much like it.

That posterior is itself one of the proposals, as its density and its draws are known. Fitted
proposals alone miss its thin ridges, and then give too low an evidence.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from mct1evo.inference.sampler.mixture import log_sum_exp
from mct1evo.inference.sampler.proposal import Proposal, resampled
from mct1evo.inference.sampler.runs import MOST_ERROR
from mct1evo.inference.sampler.tempering import log_prior, places_of
from mct1evo.model.parameters import Array

BATCH = 4000
FEWEST_BATCHES, MOST_BATCHES = 4, 10
REPEATS = 3  # a sampler's draws that are worth one independent draw
GOOD_ERROR = 0.1  # of the log evidence; with more, all batches are drawn
DRIFT = 0.1  # of the log evidence with the last batch

# By row of the unit cube: the log likelihood, and the like posterior's log density.
LogDensities = Callable[[Array], tuple[Array, Array]]


def log_evidence_near(
    log_densities: LogDensities, draws: Array, rng: np.random.Generator
) -> tuple[float, float] | None:
    """With its standard error; None if the posterior is too unlike the one of the `draws`.

    Draws beyond the prior lie on the cube's faces. Each batch comes from a proposal fitted to the
    draws and to the batches so far. All count as drawn from the mixture of the proposals (Cornuet
    et al., 2012), so that a poor first one does no harm.
    """
    within = (draws > 0) & (draws < 1)
    guess = places_of(np.where(within, draws, rng.random(draws.shape)))
    proposals = [Proposal(guess, np.ones(len(guess)), rng)]

    def weighed(places: Array) -> Array:
        """Rows of ln(prior × likelihood), and of ln Σ (draws × density) over the proposals."""
        target, like = np.fmax(log_densities(ndtr(places)), -np.inf) + log_prior(places)
        fitted = [math.log(BATCH) + proposal.log_density(places) for proposal in proposals]
        return np.array([target, log_sum_exp(np.array([like + known, *fitted]))])

    places, known = guess[within.all(axis=1)], math.log(len(draws) / REPEATS)
    worth, estimate, error = np.full(len(places), 1 / REPEATS), math.inf, math.inf
    logs = weighed(places) if len(places) else np.empty((2, 0))
    for batch in range(1, MOST_BATCHES + 1):
        new, _ = proposals[-1].draw(BATCH, rng)
        places, worth = np.vstack([places, new]), np.append(worth, np.ones(BATCH))
        logs = np.hstack([logs, weighed(new)])
        ratios = logs[0] - logs[1]
        weights = np.exp(ratios - ratios.max())
        before, estimate = estimate, float(ratios.max() + np.log(worth @ weights))
        error = math.sqrt(worth @ weights**2) / (worth @ weights)
        steady = error < GOOD_ERROR and abs(estimate - before) < DRIFT
        if (steady and batch >= FEWEST_BATCHES) or batch == MOST_BATCHES:
            break
        # Tempered weights: a few heavy draws would leave too little to fit.
        chosen = resampled(worth * weights**0.7, len(guess), rng)
        chosen, counts = np.unique(chosen, return_counts=True)
        both = np.vstack([guess[:: batch + 1], places[chosen]])
        proposals.append(Proposal(both, np.append(np.ones(len(both) - len(counts)), counts), rng))
        logs[1] = np.logaddexp(logs[1], math.log(BATCH) + proposals[-1].log_density(places))
    return (estimate, error) if error < MOST_ERROR else None
