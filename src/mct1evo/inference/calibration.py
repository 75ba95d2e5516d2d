"""Fit one model to the data, and keep every start."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.objective import Objective
from mct1evo.inference.optimisers.search import search
from mct1evo.inference.repeats import chance_unfitted
from mct1evo.inference.seeding import generator
from mct1evo.model.intervals import ON_BOUND
from mct1evo.model.labels import OWN_UNIT, labelled, score, text, with_parameters
from mct1evo.model.parameters import Array


def calibrate(objective: Objective, *, seed: int, method: Mapping[str, Any]) -> xr.Dataset:
    """`method` holds the arguments of `search`."""
    space, fixed = objective.space, objective.problem.fixed
    ends = np.array([end.units for end in search(objective, generator(seed, "fit"), **method)])
    scores = objective.scores(ends)
    best = ends[scores.argmin()]
    values = space.values(best)
    side = np.select([best < ON_BOUND, best > 1 - ON_BOUND], ["lower", "upper"], "")
    variables = {
        "lower_bound": labelled("parameter", space.lower, OWN_UNIT, "lower bound of the search"),
        "upper_bound": labelled("parameter", space.upper, OWN_UNIT, "upper bound of the search"),
        "on_bound": text("parameter", side, "the bound that the optimum sits on, if any"),
        "start_R": score("start", scores),
        "start_parameters": labelled(
            ("start", "parameter"), space.values(ends), OWN_UNIT, "where each start ended"
        ),
    }
    optimum = dict(zip(space.names, values.tolist(), strict=True)) | fixed
    return (
        assess(objective, optimum)
        .assign(variables)
        .assign_coords(parameter=text("parameter", space.names, "free parameter"))
        .assign_attrs(optimiser=method["optimiser"])
    )


def assess(objective: Objective, parameters: Mapping[str, float]) -> xr.Dataset:
    """A parameter set beside the data, with its residuals and R."""
    model = objective.space.model
    predicted: Array = objective.predictions(model.row(parameters)[None])[0]
    residuals = (objective.target - predicted) / objective.sd
    chance = chance_unfitted(objective.points, 0.5 * residuals @ residuals)
    return with_parameters(objective.to_dataset(), model, parameters).assign(
        R=score((), 0.5 * residuals @ residuals),
        p_value=labelled((), chance, "1", "chance of so large an R for the true parameters"),
        predicted=labelled("point", predicted, OWN_UNIT, "the model's value"),
        residual=labelled("point", residuals, "1", "(observed - predicted) / sd"),
    )


def akaike(scores: Any, free_parameters: Any) -> Any:
    return 2 * scores + 2 * free_parameters
