"""The time to an evidence within ±0.25, against libraries on the same likelihood and solver.

Each has small settings, which favour it: its error is taken to fall with the root of its time,
although a bias would not.
"""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.stats import uniform

from benchmarks.measuring import Row
from mct1evo.data import bundle
from mct1evo.inference.posterior import Posterior
from mct1evo.inference.sampler.tempering import LogLikelihood
from mct1evo.model.parameters import Array
from mct1evo.study.study import Study

ERROR, SEEDS = 0.25, 3
PATIENCE = 40  # times our run, after which a library is stopped and counts as just finished
REFERENCE: Any = {"runs": 4, "particles": 1000, "draws": 1000}


def with_pocomc(log_likelihood: LogLikelihood, size: int, seed: int) -> float:
    import pocomc

    options = {"n_effective": 256, "n_active": 128, "flow": "nsf3", "random_state": seed}
    prior = pocomc.Prior([uniform()] * size)
    sampler = pocomc.Sampler(prior, log_likelihood, vectorize=True, **options)
    sampler.run(n_total=512, progress=False)
    return sampler.evidence()[0]


def with_nautilus(log_likelihood: LogLikelihood, size: int, seed: int) -> float:
    import nautilus

    options = {"n_live": 500, "n_networks": 1, "vectorized": True, "seed": seed}
    sampler = nautilus.Sampler(np.asarray, log_likelihood, size, **options)
    sampler.run(n_eff=200, discard_exploration=True)
    return sampler.log_z


def with_dynesty(log_likelihood: LogLikelihood, size: int, seed: int) -> float:
    """It takes one point at a time."""
    import dynesty

    options = {"nlive": 150, "rstate": np.random.default_rng(seed)}
    sampler = dynesty.NestedSampler(lambda u: log_likelihood(u[None])[0], np.array, size, **options)
    sampler.run_nested(print_progress=False)
    return sampler.results.logz[-1]


def _cost(run: Callable[[int], float], reference: float) -> tuple[float, str]:
    """Processor time, and a note on the errors."""
    began, errors = time.process_time(), []
    with suppress(TimeoutError):
        for seed in range(1, SEEDS + 1):
            errors.append(run(seed) - reference)
    each = (time.process_time() - began) / min(len(errors) + 1, SEEDS)
    if not errors:
        return each, f"stopped after {each:.0f} s"
    error = float(np.sqrt(np.mean(np.square(errors))))
    return each * max(1, (error / ERROR) ** 2), f"±{error:.2f} in {each:.0f} s"


def evidence() -> Iterator[Row]:
    study = Study.open(bundle.ROOT)
    posterior = Posterior(study.problem("full"), study.points("full"))
    reference = posterior.sample(0, **REFERENCE).log_evidence
    config: Any = study.config
    sampler = posterior.sampler(1, "posterior", config.posterior.particles, config.posterior.draws)
    ours, note = _cost(lambda seed: sampler.run(seed).log_evidence, reference)

    def limited(library: Callable[[LogLikelihood, int, int], float]) -> Callable[[int], float]:
        def run(seed: int) -> float:
            deadline = time.process_time() + PATIENCE * ours

            def log_likelihood(units: Array) -> Array:
                if time.process_time() > deadline:
                    raise TimeoutError
                return np.maximum(posterior.log_likelihood(units), -1e10)

            with warnings.catch_warnings(action="ignore"):
                return library(log_likelihood, posterior.objective.size, seed)

        return run

    libraries = {"pocoMC": with_pocomc, "nautilus": with_nautilus, "dynesty": with_dynesty}
    costs = {name: _cost(limited(library), reference) for name, library in libraries.items()}
    best = min(costs, key=lambda name: costs[name])
    note = "; ".join([f"ours {note}", *(f"{name} {said}" for name, (_, said) in costs.items())])
    yield Row("The evidence of `full` to ±0.25", best, ours, costs[best][0], 10, note=note)
