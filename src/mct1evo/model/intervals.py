"""Summaries of a sample, shared by the ensembles, the tables and the figures."""

import numpy as np

from mct1evo.model.parameters import Array

QUANTILES = (0.025, 0.5, 0.975)
ON_BOUND = 1e-3  # a value this near, as a share of the bounds' width on the scale that is searched


def central_interval(values: Array) -> tuple[float, float]:
    """The central 95%."""
    lower, upper = np.percentile(values, [2.5, 97.5])
    return float(lower), float(upper)


def bandwidth(values: Array) -> float:
    """Of a Gaussian kernel density, by Silverman's rule.

    It is at most the width of the central interval, which a few outliers could leave far behind.
    """
    lower, upper = central_interval(values)
    return min(1.06 * float(np.std(values, ddof=1)) * len(values) ** -0.2, upper - lower)
