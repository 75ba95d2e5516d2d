"""A calibration's points, with readings that are simulated from a known truth."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mct1evo.analyses.readings import Errors, simulated_readings
from mct1evo.data.points import Point
from mct1evo.inference.objective import Objective
from mct1evo.model.parameters import Array


def simulated_points(
    objective: Objective,
    truth: Array,
    errors: Mapping[str, Errors],
    rng: np.random.Generator,
    replicates: int | None = None,
) -> list[Point]:
    """Return the points for free parameters of shape (parameter,).

    Each has `replicates` readings, or by default as many as the real one.
    """
    points, exact = objective.points, objective.predictions(objective.space.rows(truth[None]))[0]
    counts = [replicates or len(point.replicates) for point in points]
    found = list(points)
    for experiment in dict.fromkeys(point.experiment for point in points):
        own = {i: point for i, point in enumerate(points) if point.experiment == experiment}
        days = sorted({point.day for point in own.values()})
        true = {point.observable: np.zeros((len(days), max(counts))) for point in own.values()}
        for i, point in own.items():
            true[point.observable][days.index(point.day)] = exact[i]
        readings = simulated_readings(true, errors, rng)
        for i, point in own.items():
            values = readings[point.observable][days.index(point.day), : counts[i]]
            found[i] = replace(point, replicates=tuple(values.tolist()), labels=())
    return found
