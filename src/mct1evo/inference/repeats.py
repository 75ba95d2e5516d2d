"""What R would be if the experiment were repeated, with the sd worked out anew each time.

A χ² test takes the sd as known. One from two replicates is often far too small by chance, so that
the true model too has an R in the tens or hundreds.
"""

from collections.abc import Sequence
from statistics import stdev

import numpy as np

from mct1evo.data.points import Point
from mct1evo.model.parameters import Array


def repeats(
    points: Sequence[Point], trials: int, rng: np.random.Generator, least_sd: Array | float = 0.0
) -> tuple[Array, Array]:
    """The error of the mean, and the sd that weights it, by (trial, point).

    A reading's true sd is the stated one. An sd that came from a setting stays as it is.
    """
    counts, stated = np.array([len(p.replicates) for p in points]), np.array([p.sd for p in points])
    measured = [len(p.replicates) > 1 and p.sd == stdev(p.replicates) for p in points]
    freedom, shape = np.maximum(counts - 1, 1), (trials, len(points))
    sample_sd = stated * np.sqrt(rng.chisquare(freedom, shape) / freedom)
    errors = rng.normal(0, stated / np.sqrt(counts), shape)
    return errors, np.where(measured, np.maximum(sample_sd, least_sd), stated)


def chance_unfitted(points: Sequence[Point], score: float, trials: int = 10_000) -> float:
    """That the true parameters give so large an R. Lenient for a fit, whose R is lower."""
    errors, sd = repeats(points, trials, np.random.default_rng(0))
    return (1 + int(np.sum(0.5 * np.sum((errors / sd) ** 2, axis=1) >= score))) / (1 + trials)
