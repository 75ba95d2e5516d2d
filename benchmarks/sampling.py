"""Effective posterior samples a second, against emcee on the same likelihood and solver.

For both, the effective sample size comes from how the means of independent runs differ. Estimates
from a chain's autocorrelation miss the slow tails, and flatter both several times over.
"""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from benchmarks.measuring import Row
from mct1evo.data import bundle
from mct1evo.inference.posterior import Posterior
from mct1evo.model.parameters import Array
from mct1evo.study.study import Study

RUNS, WALKERS, STEPS, THIN = 12, 256, 12_000, 20


def effective_size(runs: Array) -> float:
    """Of one run, in the worst parameter. They are by (run, draw, parameter)."""
    return float((runs.var(axis=(0, 1)) / runs.mean(axis=1).var(axis=0, ddof=1)).min())


def with_emcee(posterior: Posterior, best: Array, seed: int) -> Array:
    """From a small ball around the best fit, as its manual advises. A quarter is burn-in.

    The manual mixes in snooker moves, which emcee makes one walker at a time.
    """
    import emcee

    def log_density(units: Array) -> Array:
        inside, logs = ((units > 0) & (units < 1)).all(axis=1), np.full(len(units), -np.inf)
        if inside.any():
            logs[inside] = posterior.log_likelihood(units[inside])
        return logs

    rng = np.random.RandomState(seed)
    start = 1 - np.abs(1 - np.abs(best + 1e-3 * rng.standard_normal((WALKERS, len(best)))))
    moves = emcee.moves.DEMove()
    sampler = emcee.EnsembleSampler(*start.shape, log_density, moves=moves, vectorize=True)
    sampler.run_mcmc(emcee.State(start, random_state=rng.get_state()), STEPS // THIN, thin_by=THIN)
    return sampler.get_chain(discard=STEPS // THIN // 4, flat=True)


def sampling() -> Iterator[Row]:
    study = Study.open(bundle.ROOT)
    posterior = Posterior(study.problem("full"), study.points("full"))
    config: Any = study.config
    posterior.log_likelihood(np.full((1, posterior.objective.size), 0.5))  # it may compile
    began = time.process_time()
    budget = config.posterior.model_dump(include={"particles", "draws"})
    found = posterior.sample(1, runs=RUNS, **budget)
    ours, our_size = (time.process_time() - began) / RUNS, effective_size(found.units)
    # emcee gets its starting point free.
    best = found.runs[0].units[found.runs[0].log_likelihood.argmax()]
    began = time.process_time()
    runs = np.array([with_emcee(posterior, best, seed) for seed in range(RUNS)])
    theirs, their_size = (time.process_time() - began) / RUNS, effective_size(runs)
    apart = (runs.mean(axis=(0, 1)) - found.units.mean(axis=(0, 1))) / runs.std(axis=(0, 1))
    yield Row(
        "An effective posterior sample of `full`, worst parameter",
        "emcee, differential evolution",
        ours / our_size,
        theirs / their_size,
        10,
        note=f"{our_size:.0f} and {their_size:.0f} a run; means within {abs(apart).max():.2f} sd",
    )
