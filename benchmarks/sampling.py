"""Effective posterior samples a second, against emcee on the same likelihood and solver.

Both get the likelihood with the noise levels integrated out, in batches. For both, the effective
sample size comes from how the means of independent chains differ, which no chain can flatter.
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

RUNS, DRAWS = 12, 3000  # about as long as emcee takes
WALKERS, STEPS = 256, 12_000


def effective_size(chains: Array) -> float:
    """Of all chains together, in the worst parameter. They are by (chain, draw, parameter)."""
    sizes = chains.var(axis=(0, 1)) / chains.mean(axis=1).var(axis=0, ddof=1)
    return len(chains) * float(sizes.min())


def with_emcee(posterior: Posterior, start: Array) -> Array:
    """Each walker counts as a chain, and its first quarter is burn-in."""
    import emcee

    def log_density(units: Array) -> Array:
        inside, logs = ((units > 0) & (units < 1)).all(axis=1), np.full(len(units), -np.inf)
        if inside.any():
            logs[inside] = posterior.log_likelihood(units[inside])
        return logs

    moves = emcee.moves.DEMove()
    sampler = emcee.EnsembleSampler(*start.shape, log_density, moves=moves, vectorize=True)
    state = emcee.State(start, random_state=np.random.RandomState(1).get_state())
    sampler.run_mcmc(state, STEPS // 20, thin_by=20)
    return sampler.get_chain(discard=STEPS // 80).swapaxes(0, 1)


def sampling() -> Iterator[Row]:
    study = Study.open(bundle.ROOT)
    posterior = Posterior(study.problem("full"), study.points("full"))
    config: Any = study.config
    posterior.log_likelihood(np.full((1, posterior.objective.size), 0.5))  # it may compile
    began = time.process_time()
    found = posterior.sample(1, **config.posterior.budget | {"runs": RUNS, "draws": DRAWS})
    ours = time.process_time() - began
    # emcee starts in a small ball around the best fit, as its manual advises, and gets that free.
    best = found.runs[0].units[found.runs[0].log_likelihood.argmax()]
    ball = 1e-3 * np.random.default_rng(1).standard_normal((WALKERS, len(best)))
    start = 1 - np.abs(1 - np.abs(best + ball))
    began = time.process_time()
    chains = with_emcee(posterior, start)
    theirs = time.process_time() - began
    sizes = effective_size(found.units), effective_size(chains)
    apart = np.abs(chains.mean(axis=(0, 1)) - found.units.mean(axis=(0, 1))) / chains.std(
        axis=(0, 1)
    )
    yield Row(
        "An effective posterior sample of `full`, worst parameter",
        "emcee, differential evolution",
        ours / sizes[0],
        theirs / sizes[1],
        10,
        note=f"{sizes[0]:.0f} and {sizes[1]:.0f} samples; means within {apart.max():.2f} sd",
    )
