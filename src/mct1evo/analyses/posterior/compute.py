"""Posterior bands of the model's curves and of new readings, and the culture's numbers."""

import warnings

import numpy as np
import xarray as xr

from mct1evo.inference.likelihood import MEAN, VARIANCE, transformed, untransformed
from mct1evo.inference.posterior import Posterior, thinned
from mct1evo.inference.seeding import generator
from mct1evo.model.culture_numbers import NUMBERS, culture_numbers
from mct1evo.model.intervals import QUANTILES
from mct1evo.model.labels import OWN_UNIT, labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.trajectories import dense_days, run_all

CURVES = 1000
READINGS = 12  # for each curve, the same on every day, so that the band's edge is smooth


def _reading_variances(posterior: Posterior, draws: xr.Dataset, name: str, days: Array) -> Array:
    """Return the variance of a new transformed reading, of shape (draw, experiment, day).

    An experiment that lacks the observable takes the mean of those that have it.
    """
    errors = posterior.errors
    own = {
        e: series.reading_variance(days) for (e, o), series in errors.series.items() if o == name
    }
    typical = np.mean([*own.values()], axis=0)
    variances = np.array([own.get(each, typical) for each in posterior.objective.experiments])
    factors = (draws.tau.sel(quantity=name).values / errors.day_error) ** 2
    variances = factors[:, None, None] * variances
    if name == VARIANCE and MEAN in errors.observables:  # the sd is the CV times the mean
        variances += _reading_variances(posterior, draws, MEAN, days)
    return variances


def bands(result: xr.Dataset, seed: int) -> xr.Dataset:
    posterior, rng = Posterior.from_dataset(result), generator(seed, "bands")
    experiments, draws = posterior.objective.experiments, thinned(result, CURVES)
    days = dense_days(experiments, float(result.day.max()), 61)
    runs = run_all(ExactSolver(tolerance=1e-6), posterior.rows(draws), experiments, days)
    curves = np.array([np.quantile(runs[name], QUANTILES, axis=0) for name in OBSERVABLES])
    readings = np.full_like(curves, np.nan)
    for name in posterior.errors.observables:
        scale = posterior.scales[name]
        sds = np.sqrt(_reading_variances(posterior, draws, name, days))
        errors = sds * rng.standard_normal((READINGS, len(sds), 1, 1))
        new = np.quantile(transformed(runs[name].values, name, scale) + errors, QUANTILES, (0, 1))
        readings[list(OBSERVABLES).index(name)] = untransformed(new, name, scale)
    medium = (
        runs[name].transpose("experiment", ...).values for name in ("cells", "glucose", "lactate")
    )
    numbers = np.stack([culture_numbers(days, *each) for each in zip(*medium, strict=True)], axis=1)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # all may be NaN
        intervals = np.nanquantile(numbers, QUANTILES, axis=-1)
    dims = ("observable", "quantile", "experiment", "day")
    variables = {
        "curve": labelled(dims, curves, OWN_UNIT, "the model's value"),
        "reading": labelled(dims, readings, OWN_UNIT, "a new reading, if any was measured"),
        "culture": labelled(
            ("quantile", "number", "experiment"), intervals, OWN_UNIT, "as labs report it"
        ),
        "share": labelled(
            ("number", "experiment"),
            np.isfinite(numbers).mean(axis=-1),
            "1",
            "of draws that have it",
        ),
    }
    coords = {
        "number": text("number", list(NUMBERS), "a number that describes the culture"),
        "observable": text("observable", list(OBSERVABLES), "observable"),
        "quantile": labelled("quantile", QUANTILES, "1", "share of the posterior below"),
    }
    return xr.Dataset(variables, {**runs.coords, **coords}, runs.attrs)
