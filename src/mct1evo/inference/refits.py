"""The bootstrap: draw each point anew from its replicates, keep its sd, and refit."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.objective import Objective, point_axis
from mct1evo.inference.optimisers.interface import Optimum, best_of
from mct1evo.inference.optimisers.search import search
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import OWN_UNIT, labelled, parameter_variables, score
from mct1evo.model.parameters import Array

REFIT_TOLERANCE = 1e-4


def resample(objective: Objective, rng: np.random.Generator) -> Objective:
    """The mean of n − 1 draws from n replicates varies as their own mean does: by sd² / n."""
    counts = np.array([len(point.replicates) for point in objective.points])
    draws = np.maximum(counts - 1, 1)
    picks = np.split(rng.integers(np.repeat(counts, draws)), np.cumsum(draws)[:-1])
    pairs = zip(objective.points, picks, strict=True)
    return objective.with_target(np.array([np.take(p.replicates, own).mean() for p, own in pairs]))


def _any_best(objective: Objective, found: list[Optimum], rng: np.random.Generator) -> Array:
    """A random one among the points that fit as well as the best.

    A descent from the optimum does not move where R is flat, and would fake a narrow interval
    there. So a random start wins a tie, and each parameter then moves as far as R allows.
    """
    good = best_of(found).score * (1 + REFIT_TOLERANCE)
    units = [end for end in found if end.score <= good][-1].units
    for index in rng.permutation(objective.size):
        moved = np.tile(units, (8, 1))
        moved[:, index] += (rng.random() - units[index]) / 2.0 ** np.arange(8)
        fits_as_well = 0.5 * np.sum(objective.residuals(moved) ** 2, axis=1) <= good
        units = next(iter(moved[fits_as_well]), units)
    return units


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
        tied = method["optimiser"] == "least_squares"
        values.append(space.values(_any_best(sample, found, rng) if tied else best_of(found).units))
        residuals = (sample.target - sample.predictions(space.rows(values[-1][None]))) / sample.sd
        scores.append(0.5 * np.sum(residuals**2))
        targets.append(sample.target)
    variables = parameter_variables(space.model, "refit", space.names, np.array(values)) | {
        "R": score("refit", scores),
        "resampled": labelled(("refit", "point"), targets, OWN_UNIT, "values that were fitted"),
    }
    index_axis = labelled("refit", indices, "1", "number of the refit")
    return xr.Dataset(variables, {"refit": index_axis} | point_axis(objective.points))
