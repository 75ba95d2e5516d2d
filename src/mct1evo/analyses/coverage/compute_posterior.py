"""Do the posterior's intervals hold? Simulated readings at the study's points, from a known truth.

If the truths come from the prior, a right sampler covers 95% of them on average, whatever the
model. No such promise holds for one chosen truth.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.likelihood import simulated_readings
from mct1evo.inference.noise import NOISE_BOUNDS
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


def simulated(real: Posterior, truth: Array, levels: Array, rng: np.random.Generator) -> Posterior:
    """`levels` holds τ and σ by observable. The scales stay, as a part of the noise model."""
    exact, points = real.objective.predictions(real.space.rows(truth[None]))[0], []
    for point, value in zip(real.objective.points, exact, strict=True):
        tau, sigma = levels[:, real.noise.observables.index(point.observable)]
        noise = {"scale": real.scales[point.observable], "tau": tau, "sigma": sigma}
        readings = simulated_readings(value, len(point.replicates), rng, **noise)
        points.append(replace(point, replicates=tuple(readings)))
    return Posterior(real.objective.problem, points, real.scales)


def posterior_trial(
    real: Posterior,
    parameters: Mapping[str, float] | None,
    number: int,
    *,
    relative_noise: float,
    budget: Mapping[str, Any],
    seed: int,
) -> xr.Dataset:
    """Without `parameters`, they and the noise levels are drawn from the prior."""
    space, rng = real.space, generator(seed, "posterior coverage", parameters is None, number)
    shape = 2, len(real.noise.observables)
    if parameters is None:
        truth = space.values(rng.random(len(space.names)))
        lower, upper = np.log(NOISE_BOUNDS)
        levels = np.exp(rng.uniform(lower, upper, shape))
    else:
        truth = np.array([parameters[name] for name in space.names])
        levels = np.full(shape, relative_noise)
    posterior, own_seed = simulated(real, truth, levels, rng), int(rng.integers(2**62))
    result = posterior.to_dataset(posterior.sample(own_seed, **budget), own_seed)
    drawn = np.stack([result.tau, result.sigma], axis=2).reshape(-1, *shape)
    bands = _curves(posterior, posterior.rows(thinned(result, CURVES)))
    held = {
        "parameters": _holds(posterior.values(result), truth),
        "errors": _holds(drawn, levels),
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
