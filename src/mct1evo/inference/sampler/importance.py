"""The evidence alone, by adaptive importance sampling from a posterior that is much like it."""

import math

import numpy as np
from scipy.special import ndtr

from mct1evo.inference.sampler.mixture import log_sum_exp
from mct1evo.inference.sampler.proposal import Proposal, resampled
from mct1evo.inference.sampler.tempering import LogLikelihood, log_prior, places_of
from mct1evo.model.parameters import Array

BATCH = 5000
FEWEST_BATCHES, MOST_BATCHES = 3, 24
EFFECTIVE = 50  # draws, below which the result is not trusted
DRIFT = 0.1  # of the log evidence with the last batch


def log_evidence_near(
    log_likelihood: LogLikelihood, guess: Array, rng: np.random.Generator
) -> tuple[float, float] | None:
    """With its standard error; None if the posterior is too unlike the draws in `guess`.

    Each batch comes from a proposal fitted to the guess and to the batches so far. All batches
    count as drawn from the mean of the proposals, so that a poor first one does no harm.
    """
    known, size = places_of(guess), guess.shape[1]
    proposals = [Proposal(known, np.ones(len(known)), rng)]
    places, estimate = np.empty((0, size)), math.inf
    targets, proposed = np.empty(0), np.empty(0)  # ln(prior × likelihood), and ln Σ proposals
    for batch in range(1, MOST_BATCHES + 1):
        if batch > 1:
            proposed = np.logaddexp(proposed, proposals[-1].log_density(places))
        new = proposals[-1].draw(BATCH, rng)
        places = np.vstack([places, new])
        targets = np.append(targets, np.fmax(log_likelihood(ndtr(new)), -np.inf) + log_prior(new))
        proposed = np.append(
            proposed, log_sum_exp(np.array([p.log_density(new) for p in proposals]))
        )
        logs = targets - proposed
        weights = np.exp(logs - logs.max())
        effective = weights.sum() ** 2 / (weights @ weights)
        before, estimate = estimate, float(log_sum_exp(logs)) - math.log(BATCH)
        if batch >= FEWEST_BATCHES and effective > EFFECTIVE and abs(estimate - before) < DRIFT:
            return estimate, effective**-0.5
        # Tempered weights: a few heavy draws would leave too little to fit.
        chosen, counts = np.unique(resampled(weights**0.7, len(known), rng), return_counts=True)
        both = np.vstack([known[:: batch + 1], places[chosen]])
        proposals.append(Proposal(both, np.append(np.ones(len(both) - len(counts)), counts), rng))
    return None
