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


def _reading_variances(posterior: Posterior, draws: xr.Dataset, name: str) -> Array:
    """Return the variance of a new transformed reading, of shape (draw,)."""
    errors, own = posterior.errors, draws.sel(quantity=name)
    # A day 0 that the model takes as exact adds its own day error.
    fitted = all(each.start_is_fitted for (_, o), each in errors.series.items() if o == name)
    variances = (1 if fitted else 2) * own.tau.values**2 + own.sigma.values**2
    if name == VARIANCE and MEAN in errors.observables:  # the sd is the CV times the mean
        variances += _reading_variances(posterior, draws, MEAN)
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
        sds = np.sqrt(_reading_variances(posterior, draws, name))
        errors = (sds * rng.standard_normal((READINGS, len(sds))))[..., None, None]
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
