"""The chance of the readings, given the model's values f at their points.

    reading = f + g (τ ε_day + σ ε_replicate)        g = |f| + 0.05 S

The ε are standard normal, and the replicates of a point share ε_day. Each observable has its own
day error τ, replicate error σ and scale S. No sd is taken from the replicates, so one will do.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from mct1evo.data.points import Point
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import Array

# Nothing is measured to a share of zero: a reading is at least as noisy as this share of S.
DETECTION_LIMIT = 0.05


def scales_of(points: Sequence[Point], experiments: Iterable[Experiment]) -> dict[str, float]:
    """S for each measured observable: its largest point mean or day-0 value."""
    starts = [experiment.on_day_0 for experiment in experiments]
    sizes = {point.observable: [start[point.observable] for start in starts] for point in points}
    for point in points:
        sizes[point.observable].append(abs(point.mean))
    return {name: max(values) or 1.0 for name, values in sizes.items()}


def error_unit(predicted: Any, scale: Any) -> Array:
    """g, of which τ and σ are shares."""
    return np.abs(predicted) + DETECTION_LIMIT * scale


def summaries(points: Sequence[Point]) -> tuple[Array, Array, Array]:
    """Each point's mean, its sum of squared deviations, and its number of replicates."""
    rows = [
        (p.mean, sum((value - p.mean) ** 2 for value in p.replicates), len(p.replicates))
        for p in points
    ]
    mean, squares, count = np.array(rows, dtype=float).T
    return mean, squares, count


def log_likelihood(
    mean: Any, squares: Any, count: Any, predicted: Any, *, scale: Any, tau: Any, sigma: Any
) -> Array:
    """Of each point, from its `summaries`. All arguments broadcast; sum over the points."""
    unit = error_unit(predicted, scale) ** 2
    of_mean, within = unit * (tau**2 + sigma**2 / count), unit * sigma**2
    return -0.5 * (
        (mean - predicted) ** 2 / of_mean
        + np.log(2 * math.pi * of_mean * count)
        + squares / within
        + (count - 1) * np.log(2 * math.pi * within)
    )


def simulated_readings(
    predicted: Array, replicates: int, rng: np.random.Generator, *, scale: Any, tau: Any, sigma: Any
) -> Array:
    """Readings around `predicted`, with the replicates along a new last axis."""
    day = tau * rng.standard_normal(predicted.shape)
    own = sigma * rng.standard_normal((replicates, *predicted.shape))
    return np.moveaxis(predicted + error_unit(predicted, scale) * (day + own), 0, -1)
