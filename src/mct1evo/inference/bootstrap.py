"""The paper's bootstrap: take each point from one random replicate, keep its sd, and refit."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.objective import Objective, point_axis
from mct1evo.inference.optimisers.interface import best_of
from mct1evo.inference.optimisers.search import search
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import OWN_UNIT, labelled, parameter_variables, score
from mct1evo.model.parameters import Array

REFIT_TOLERANCE = 1e-4


def resample(objective: Objective, rng: np.random.Generator) -> Objective:
    points = objective.points
    picks = rng.integers([len(point.replicates) for point in points])
    return objective.with_target(
        np.array([point.replicates[pick] for point, pick in zip(points, picks, strict=True)])
    )


def refit(
    objective: Objective,
    optimum: Array,
    indices: Iterable[int],
    *,
    seed: int,
    method: Mapping[str, Any],
) -> xr.Dataset:
    """Refit j depends on the seed and on j alone, so batches can be of any size and order."""
    indices, space = list(indices), objective.space
    targets, values, scores = [], [], []
    for index in indices:
        rng = generator(seed, "refit", index)
        sample = resample(objective, rng)
        found = search(sample, rng, guesses=[optimum], tolerance=REFIT_TOLERANCE, **method)
        # Of equally good ends take the last, from a random start. One from the optimum has not
        # moved along the directions in which R is flat, and would fake a narrow interval there.
        good = best_of(found).score * (1 + REFIT_TOLERANCE)
        values.append(space.values([end for end in found if end.score <= good][-1].units))
        residuals = (sample.target - sample.predictions(space.rows(values[-1][None]))) / sample.sd
        scores.append(0.5 * np.sum(residuals**2))
        targets.append(sample.target)
    variables = parameter_variables("refit", space.names, np.array(values)) | {
        "R": score("refit", scores),
        "resampled": labelled(("refit", "point"), targets, OWN_UNIT, "values that were fitted"),
    }
    index_axis = labelled("refit", indices, "1", "number of the refit")
    return xr.Dataset(variables, {"refit": index_axis} | point_axis(objective.points))
