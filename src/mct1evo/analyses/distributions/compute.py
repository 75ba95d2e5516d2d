"""Histograms and shapes from each sample's quantiles, and the models' densities on those days."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from scipy.special import ndtr

from mct1evo.data.cytometry.statistics import LEVELS, Summary
from mct1evo.data.measurements import Distribution
from mct1evo.display import level_axis
from mct1evo.model.experiments import ParameterSet
from mct1evo.model.labels import day_axis, labelled, parameters_of, set_in, text, variant_in
from mct1evo.model.parameters import Array
from mct1evo.model.problem import Problem
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.interface import Solver

_BINS = 80
_PERCENTILES = [10, 50, 90]
_FAR = 0.05  # a log-normal population is this far from a Gaussian at a CV of 25%
_CHANCE = 1.0  # over the root of n, the distance that 1 Gaussian sample in 100 reaches


def distance_from_gaussian(summary: Summary) -> float:
    if not summary.variance:
        return 0.5
    scores = (np.array(summary.quantiles) - summary.mean) / np.sqrt(summary.variance)
    return float(np.abs(ndtr(scores) - LEVELS).max())


def measured(samples: Sequence[Distribution]) -> xr.Dataset:
    summaries = [sample.summary for sample in samples]
    tails = np.array([np.interp([0.002, 0.995], LEVELS, s.quantiles) for s in summaries])
    low, high = min(0, tails.min()), tails.max()
    edges = np.linspace(low, high + 0.05 * (high - low) or 1, _BINS + 1)
    shares = [np.diff(np.interp(edges, s.quantiles, LEVELS)) for s in summaries]
    distance = np.array([distance_from_gaussian(summary) for summary in summaries])
    fields = {name: np.array([getattr(s, name) for s in summaries]) for name in Summary._fields[:5]}
    far = distance > _FAR + _CHANCE / np.sqrt(fields["kept"])
    result = xr.Dataset(
        {
            "sample_experiment": text("sample", [s.experiment for s in samples], "experiment"),
            "sample_day": labelled("sample", [s.day for s in samples], "day", "time since seeding"),
            "replicate": text("sample", [s.replicate for s in samples], "replicate"),
            "events": labelled("sample", fields["events"], "1", "events in the file"),
            "kept": labelled("sample", fields["kept"], "1", "events within the gates"),
            "at_top": labelled(
                "sample", fields["at_top"], "1", "of those, at the top of the scale"
            ),
            "mct1": labelled("sample", fields["mean"], "a.u.", "mean MCT1"),
            "mct1_variance": labelled("sample", fields["variance"], "a.u.^2", "MCT1 variance"),
            "distance": labelled("sample", distance, "1", "Kolmogorov distance from a Gaussian"),
            "far": labelled("sample", far, "1", "whether it is far from Gaussian"),
            "histogram": labelled(
                ("sample", "bin"), shares / np.diff(edges), "1/a.u.", "share of events per unit"
            ),
        },
        {
            "edge": labelled("edge", edges, "a.u.", "MCT1 at the edges of the bins"),
            "level": labelled("level", np.linspace(edges[0], edges[-1], 801), "a.u.", "MCT1"),
        },
    )
    return result.merge(_on_the_cytometers_axis(summaries))


def _on_the_cytometers_axis(summaries: Sequence[Summary]) -> xr.Dataset:
    """Return the histograms per decade of a log or arcsinh axis, and some percentiles."""
    tails = np.array([np.interp([0.005, 0.998], LEVELS, s.quantiles) for s in summaries])
    low, high = tails.min() - 0.2 * abs(tails.min()), tails.max() + 0.25 * abs(tails.max()) or 1
    edges, width = level_axis.spaced(low, high, _BINS + 1), level_axis.cofactor(low, high)
    places = level_axis.decades(edges, width)
    # Counted from the top, so that a pile on the lowest edge, as of zeros, falls in the first bin.
    shares = [
        np.diff(np.interp(-places, -level_axis.decades(s.quantiles[::-1], width), LEVELS[::-1]))
        for s in summaries
    ]
    points = [np.interp(np.divide(_PERCENTILES, 100), LEVELS, s.quantiles) for s in summaries]
    heights, levels = shares / np.diff(places), level_axis.spaced(low, high, 401)
    return xr.Dataset(
        {
            "log_histogram": labelled(
                ("sample", "bin"), heights, "1", "share of events per decade"
            ),
            "percentiles": labelled(("sample", "percent"), points, "a.u.", "MCT1 percentiles"),
        },
        {
            "log_edge": labelled("log_edge", edges, "a.u.", "MCT1 at the edges of those bins"),
            "log_level": labelled("log_level", levels, "a.u.", "MCT1, evenly spaced on that axis"),
            "percent": labelled("percent", _PERCENTILES, "%", "share of the events below"),
        },
    )


def _likeliest(fitted: xr.Dataset) -> ParameterSet:
    if "lp" not in fitted:
        return set_in(fitted)
    values = parameters_of(fitted.isel(fitted.lp.argmax(...)))
    return ParameterSet({**Problem.of(fitted).fixed, **values}, variant_in(fitted))


def with_models(
    result: xr.Dataset, solver: Solver, drawn: Sequence[tuple[str, xr.Dataset, Sequence[str]]]
) -> xr.Dataset:
    """`drawn` holds each model's name, its fit or posterior, and experiments. Others are NaN."""
    names, days = np.unique(result.sample_experiment), np.unique(result.sample_day)
    levels: Array = np.r_[result.level, result.log_level]
    sets = list(dict.fromkeys(model for model, _, _ in drawn))
    density = np.full((len(sets), len(names), len(days), len(levels)), np.nan)
    for model, fitted, experiments in drawn:
        own_solver = ExactSolver() if "lp" in fitted else solver
        for name in experiments:
            own = np.isin(days, result.sample_day[result.sample_experiment == name])
            row, experiment = _likeliest(fitted).run(Problem.of(fitted).experiments[name])
            cells = own_solver.solve(row[None], experiment, days[own])[0, :, :1]
            shapes = own_solver.density(row, experiment, days[own], levels) / cells
            density[sets.index(model), list(names).index(name), own] = shapes
    dims = ("calibration", "experiment", "day")
    linear, logarithmic = np.split(density, [len(result.level)], axis=-1)
    width = level_axis.cofactor(*result.log_edge.values[[0, -1]])
    logarithmic = logarithmic * level_axis.levels_per_decade(result.log_level.values, width)
    return result.assign(
        density=labelled((*dims, "level"), linear, "1/a.u.", "the model's share of cells per unit"),
        log_density=labelled((*dims, "log_level"), logarithmic, "1", "the same per decade"),
    ).assign_coords(
        calibration=text("calibration", list(sets), "calibration"),
        experiment=text("experiment", names, "experiment"),
        day=day_axis(days),
    )
