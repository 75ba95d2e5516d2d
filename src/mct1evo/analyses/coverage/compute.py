"""Do the intervals hold? Simulated experiments from known parameters, analysed as real ones are."""

from collections.abc import Mapping
from dataclasses import replace
from statistics import stdev
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.analyses.coverage.points import simulated_points
from mct1evo.analyses.readings import Errors
from mct1evo.inference.likelihood import DETECTION_LIMIT, scales_of
from mct1evo.inference.objective import Objective
from mct1evo.inference.optimisers.interface import best_of
from mct1evo.inference.optimisers.search import search
from mct1evo.inference.profiles import profile_all
from mct1evo.inference.refits import refit
from mct1evo.inference.seeding import generator
from mct1evo.model.intervals import central_interval
from mct1evo.model.labels import OWN_UNIT, labelled, text
from mct1evo.model.parameters import Array


def simulated_experiment(
    objective: Objective, truth: Array, replicates: int, noise: float, rng: np.random.Generator
) -> Objective:
    """The same points with simulated replicates, each weighted by their own sample sd."""
    scales = scales_of(objective.points, objective.experiments.values())
    errors = {name: Errors(noise, floor=DETECTION_LIMIT * scale) for name, scale in scales.items()}
    points = [
        replace(point, sd=stdev(point.replicates))
        for point in simulated_points(objective, truth, errors, rng, replicates)
    ]
    return Objective(objective.problem, points)


def intervals_of_one(
    objective: Objective,
    parameters: Mapping[str, float],
    replicates: int,
    number: int,
    *,
    relative_noise: float,
    refits: int,
    steps: int,
    fit_method: Mapping[str, Any],
    refit_method: Mapping[str, Any],
    seed: int,
) -> xr.Dataset:
    """Fit, bootstrap and profile simulated experiment `number`."""
    space, rng = objective.space, generator(seed, "coverage", replicates, number)
    truth = np.array([parameters[name] for name in space.names])
    sample = simulated_experiment(objective, truth, replicates, relative_noise, rng)
    optimum, own_seed = best_of(search(sample, rng, **fit_method)).units, int(rng.integers(2**62))
    refitted = refit(sample, optimum, range(refits), seed=own_seed, method=refit_method)
    profiles = profile_all(sample, optimum, steps=steps, seed=own_seed)
    limits = np.array([profile.limits for profile in profiles])
    ends = np.array(
        [
            [central_interval(refitted[name].values) for name in space.names],
            space.values(np.where(np.isnan(limits), [0, 1], limits).T).T,  # open: up to the bound
        ]
    )
    # A truth on a bound is covered by an interval that ends there, up to rounding.
    covered = (ends[..., 0] <= truth * (1 + 1e-9)) & (truth * (1 - 1e-9) <= ends[..., 1])
    dims = ("interval", "parameter")
    variables = {
        "lower": labelled(dims, ends[..., 0], OWN_UNIT, "lower 95% limit, from simulated data"),
        "upper": labelled(dims, ends[..., 1], OWN_UNIT, "upper 95% limit, from simulated data"),
        "covered": labelled(dims, covered, "1", "the interval from simulated data holds the truth"),
        "replicates": labelled((), replicates, "1", "simulated replicates of each point"),
    }
    coords = {
        "interval": text("interval", ["bootstrap", "profile"], "kind of interval"),
        "parameter": text("parameter", space.names, "free parameter"),
        "truth": labelled("parameter", truth, OWN_UNIT, "value that generated the data"),
    }
    return xr.Dataset(variables, coords)
