"""The normalised RMSE: how closely a fit or a posterior follows each observable.

A point's error is the model's distance from the range of its replicates, so one bad tube among
them adds nothing. The root mean square over an observable's points is divided by its scale S.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mct1evo.data.points import Point
from mct1evo.inference.likelihood import scales_of
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import Array
from mct1evo.model.problem import Problem

LARGEST_RMSE = 0.2  # for a model to count as following the data


def normalised_rmse(
    predicted: Array, points: Sequence[Point], scales: Mapping[str, float]
) -> dict[str, Array]:
    """Return it by observable, each of shape (...), for predictions of shape (..., point)."""
    lowest, highest = np.array([(min(p.replicates), max(p.replicates)) for p in points]).T
    squares = (predicted - np.clip(predicted, lowest, highest)) ** 2
    names = np.array([point.observable for point in points])
    return {
        name: np.sqrt(squares[..., names == name].mean(axis=-1)) / scales[name]
        for name in dict.fromkeys(names.tolist())
    }


def rmse_of(result: Any, predicted: Array | None = None) -> dict[str, float]:
    """Return it by observable, for the dataset of a best fit or of a posterior.

    `predicted`, of shape (point,), is by default the fit's values or the posterior's median.
    """
    if predicted is None:
        predicted = np.median(result.predicted.values.reshape(-1, result.sizes["point"]), axis=0)
    points = [
        Point("", name, 0, tuple(row[np.isfinite(row)]), 1)
        for name, row in zip(
            result.observable.values.tolist(), result.replicates.values, strict=True
        )
    ]
    found = normalised_rmse(predicted, points, _scales(result, points))
    return {name: float(value) for name, value in found.items()}


def _scales(result: Any, points: Sequence[Point]) -> dict[str, float]:
    if "scale" in result:
        return dict(zip(result.quantity.values.tolist(), result.scale.values, strict=True))
    experiments = Problem.of(result).experiments.values()
    starts = [Experiment(own["initial"], sorted=own.get("sorted")) for own in experiments]
    return scales_of(points, starts)
