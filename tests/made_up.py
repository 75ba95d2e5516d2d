"""Posteriors that no sampler has made, for testing what is concluded from one."""

import numpy as np
import xarray as xr

from mct1evo.inference.posterior import Posterior
from mct1evo.inference.sampler.runs import Sample
from mct1evo.inference.sampler.tempering import Run

DRAWS = 50


def made_up_posterior(problem, points):
    """Draws from around the middle of the prior, with predictions that meet every point."""
    posterior, rng = Posterior(problem, points), np.random.default_rng(0)
    shape = DRAWS, len(problem.bounds)
    runs = [Run(rng.uniform(0.4, 0.6, shape), np.zeros(DRAWS), 0.0, True) for _ in range(2)]
    result = posterior.to_dataset(Sample(runs), 0).assign_attrs(fault="")
    return result.assign(predicted=0 * result.predicted + result.observed, converged=True)


def with_evidence(posteriors, **logs):
    return {n: p.assign(log_evidence=float(logs.get(n, 0))) for n, p in posteriors.items()}


def made_up_robustness(posteriors, changes):
    """`changes` holds log evidences by change and model; NaN for one that has not converged."""
    results = {}
    for name, posterior in posteriors.items():
        base = float(posterior.log_evidence)
        logs = np.array([base, *(own.get(name, base) for own in changes.values())], float)
        variables = {
            "log_evidence": np.nan_to_num(logs, nan=base),
            "log_evidence_error": np.full(len(logs), 0.1),
            "converged": np.isfinite(logs),
            "method": np.full(len(logs), "made up"),
        }
        results[name] = xr.Dataset(
            {key: ("variant", values) for key, values in variables.items()},
            {"variant": ["nothing changed", *changes]},
        )
    return results
