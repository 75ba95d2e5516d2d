"""The verdict outside the workflow, with the same numbers."""

import json
import math
from collections.abc import Mapping
from typing import Any

import xarray as xr
from joblib import Parallel, delayed

from mct1evo.inference.explanations import Explanation
from mct1evo.inference.posterior import one_run, sample_posterior
from mct1evo.inference.verdict import NOT_SEEN, rulings, upper_limits, weigh
from mct1evo.model.labels import labelled, text


def sampled(
    explanations: Mapping[str, Explanation], *, seed: int, runs: int, **budget: Any
) -> dict[str, xr.Dataset]:
    """On all cores."""
    with Parallel(n_jobs=-1 if explanations else 1) as parallel:
        first = parallel(
            delayed(one_run)(*own, number, seed=seed, **budget)
            for own in explanations.values()
            for number in range(runs)
        )
        posteriors = parallel(
            delayed(sample_posterior)(
                *own, seed=seed, runs=runs, first=first[i * runs :][:runs], **budget
            )
            for i, own in enumerate(explanations.values())
        )
    return dict(zip(explanations, posteriors, strict=True))


def verdict(posteriors: Mapping[str, xr.Dataset], obstacle: str) -> xr.Dataset:
    found = rulings(posteriors, obstacle)
    shares = weigh(posteriors).probabilities if posteriors else {}
    limits = {m: upper_limits(m, posteriors) for m in found if found[m].ruling == NOT_SEEN}
    each = {
        "log_evidence": ([float(p.log_evidence) for p in posteriors.values()], "log evidence"),
        "error": ([float(p.log_evidence_error) for p in posteriors.values()], "its standard error"),
        "probability": ([shares.get(n, math.nan) for n in posteriors], "of the explanation"),
        "set_aside": ([False] * len(posteriors), "always false: the evidence alone decides"),
        "converged": ([bool(p.converged) for p in posteriors.values()], "its runs agree"),
    }
    variables = {
        name: labelled("explanation", values, "1", meaning)
        for name, (values, meaning) in each.items()
    }
    words, chances, reasons = zip(*found.values(), strict=True)
    variables |= {
        "ruling": text("mechanism", words, "needed, not seen, open or none"),
        "mechanism_probability": labelled("mechanism", chances, "1", "that the mechanism is there"),
        "reason": text("mechanism", reasons, "why there is no ruling"),
    }
    coords = {
        "mechanism": text("mechanism", list(found), "mechanism"),
        "explanation": text("explanation", list(posteriors), "explanation"),
    }
    return xr.Dataset(variables, coords, {"upper_limits": json.dumps(limits)})
