"""Do the posterior's intervals hold? Simulated readings at the study's points, from a known truth.

If the truths and the day errors come from the prior, a right sampler covers about 95% of them on
average, whatever the model. No such promise holds for one chosen truth.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.analyses.coverage.points import simulated_points
from mct1evo.analyses.readings import Errors
from mct1evo.inference.likelihood import DETECTION_LIMIT, FREEDOM
from mct1evo.inference.posterior import Posterior, thinned
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import Array
from mct1evo.solvers.exact.solver import ExactSolver

CURVES, DAYS = 400, 10


def _holds(draws: Array, truth: Array) -> Array:
    """Whether the central 95% along the first axis does, up to the solver's error."""
    lower, upper = np.nanquantile(draws, [0.025, 0.975], axis=0)
    slack = 1e-6 * np.abs(truth)
    return (lower - slack <= truth) & (truth <= upper + slack)


def _curves(posterior: Posterior, rows: Array) -> Array:
    last = max(point.day for point in posterior.objective.points)
    days, solver = np.linspace(0, last, DAYS + 1)[1:], ExactSolver(tolerance=1e-7)
    runs = [solver.attempt(rows, e, days) for e in posterior.objective.experiments.values()]
    return np.hstack(runs).reshape(len(rows), -1)


def posterior_trial(
    real: Posterior,
    parameters: Mapping[str, float] | None,
    number: int,
    *,
    relative_noise: float,
    budget: Mapping[str, Any],
    seed: int,
) -> xr.Dataset:
    """Without `parameters`, they and the day errors are drawn from the prior.

    `budget` holds the posterior's settings. The scales stay, as a part of the error model.
    """
    space, rng = real.space, generator(seed, "posterior coverage", parameters is None, number)
    names, sampling = real.errors.observables, dict(budget)
    day_error = sampling.pop("day_error")
    if parameters is None:
        truth = space.values(rng.random(len(space.names)))
        day_errors = offsets = day_error * np.sqrt(FREEDOM / rng.chisquare(FREEDOM, len(names)))
    else:
        truth = np.array([parameters[name] for name in space.names])
        day_errors, offsets = np.full(len(names), relative_noise), np.zeros(len(names))
    errors = {
        name: Errors(relative_noise, day, offset, DETECTION_LIMIT * real.scales[name])
        for name, day, offset in zip(names, day_errors, offsets, strict=True)
    }
    points = simulated_points(real.objective, truth, errors, rng)
    posterior, own_seed = real.changed(points=points, day_error=day_error), int(rng.integers(2**62))
    result = posterior.to_dataset(posterior.sample(own_seed, **sampling), own_seed)
    bands = _curves(posterior, posterior.rows(thinned(result, CURVES)))
    held = {
        "parameters": _holds(posterior.values(result), truth),
        "errors": _holds(result.tau.values.reshape(-1, len(names)), day_errors),
        "curves": _holds(bands, _curves(posterior, space.rows(truth[None]))[0]),
    }
    shares = [each.mean() for each in held.values()]
    variables = {
        "coverage": labelled("of", shares, "1", "share of the true values that the intervals hold"),
        "covered": labelled("parameter", held["parameters"], "1", "the interval holds the truth"),
        "converged": result.converged,
        "from_prior": labelled((), parameters is None, "1", "the truth is drawn from the prior"),
    }
    coords = {"of": text("of", list(held), "what is held"), "parameter": result.parameter}
    return xr.Dataset(variables, coords)
