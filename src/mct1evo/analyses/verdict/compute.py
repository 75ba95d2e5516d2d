"""The explanations' posteriors outside the workflow, with the same numbers."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from joblib import Parallel, delayed

from mct1evo.inference.explanations import Explanation
from mct1evo.inference.posterior import one_run, sample_posterior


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
