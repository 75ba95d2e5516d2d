"""What drives the outcome? Sobol indices of each observable over time."""

import warnings
from typing import Any

import numpy as np
import xarray as xr
from SALib.analyze.sobol import analyze
from SALib.sample.sobol import sample

from mct1evo.inference.objective import Objective
from mct1evo.inference.seeding import generator
from mct1evo.inference.space import Space
from mct1evo.model.intervals import central_interval
from mct1evo.model.labels import OWN_UNIT, day_axis, labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES

MAX_DAYS = 8
INDICES = {
    "S1": "first-order Sobol index",
    "S1_conf": "half-width of its 95% confidence interval",
    "ST": "total Sobol index",
    "ST_conf": "half-width of its 95% confidence interval",
}


def ranges(space: Space, values: Array, spread: float) -> Array:
    """By (parameter, end). A value near zero on a linear scale gets 1% of its bounds instead."""
    reach = np.maximum(spread * values, np.where(space.log, 0, 0.01 * (space.upper - space.lower)))
    return np.column_stack(
        [np.maximum(values - reach, space.lower), np.minimum(values + reach, space.upper)]
    )


def sobol_indices(model: Any, bounds: Array, samples: int, seed: int) -> dict[str, Array]:
    """`model` maps rows of inputs to rows of outputs. Each index is by (output, input)."""
    problem = {
        "num_vars": len(bounds),
        "names": list(map(str, range(len(bounds)))),
        "bounds": bounds,
    }
    options = {"calc_second_order": False, "seed": int(generator(seed, "sobol").integers(1, 2**31))}
    outputs = model(sample(problem, samples, **options))
    constant = dict.fromkeys(INDICES, np.full(len(bounds), np.nan))
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        results = [
            analyze(problem, output / np.ptp(output), **options) if np.ptp(output) else constant
            for output in outputs.T
        ]
    return {name: np.array([result[name] for result in results]) for name in INDICES}


def sensitivity(
    objective: Objective,
    optimum: Array,
    posterior: xr.Dataset | None = None,
    *,
    samples: int,
    spread: float,
    seed: int,
) -> xr.Dataset:
    """In the calibration's first experiment, on days that were measured.

    Each parameter is uniform over its 95% interval in the posterior, on its search scale. Without
    a posterior that has converged, it varies by the share `spread` around the optimum.
    """
    space, (name, experiment) = objective.space, next(iter(objective.experiments.items()))
    days = np.unique([point.day for point in objective.points if point.experiment == name])
    days = days[np.linspace(0, len(days) - 1, min(len(days), MAX_DAYS)).round().astype(int)]
    if posterior is not None and posterior.converged:
        bounds = np.array([central_interval(posterior[name].values) for name in space.names])
        log, source = space.log, "each parameter's 95% interval in the posterior"
    else:
        bounds = ranges(space, space.values(optimum), spread)
        log, source = np.zeros_like(space.log), f"{100 * spread:g}% around the optimum"
    scaled = np.log(bounds, out=bounds.copy(), where=log[:, None])

    def model(places: Array) -> Array:
        values = np.exp(places, out=places.copy(), where=log)
        return objective.solver.solve(space.rows(values), experiment, days).reshape(len(values), -1)

    dims, shape = ("day", "observable", "parameter"), (len(days), len(OBSERVABLES), -1)
    variables = {
        index: labelled(dims, values.reshape(shape), "1", INDICES[index])
        for index, values in sobol_indices(model, scaled, samples, seed).items()
    } | {
        "range_lower": labelled("parameter", bounds[:, 0], OWN_UNIT, "lower end of the range"),
        "range_upper": labelled("parameter", bounds[:, 1], OWN_UNIT, "upper end of the range"),
    }
    coords = {
        "day": day_axis(days),
        "observable": text("observable", list(OBSERVABLES), "observable"),
        "parameter": text("parameter", space.names, "free parameter"),
    }
    return xr.Dataset(variables, coords, {"experiment": name, "ranges": source})
