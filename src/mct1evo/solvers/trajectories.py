"""Observables and MCT1 distributions over time."""

import json
from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from mct1evo.model.events import marks_of
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import day_axis, labelled, observable_variables, text, with_parameters
from mct1evo.model.parameters import Array
from mct1evo.solvers.interface import Solver

Experiments = Mapping[str, Experiment]
MAX_SNAPSHOTS = 6


def dense_days(experiments: Experiments, last_day: float, count: int = 101) -> Array:
    """Even steps, and both sides of each event or medium change, to draw its jump upright."""
    changes = np.array([step.day for e in experiments.values() for step in e.steps], dtype=float)
    changes = changes[changes < last_day]
    even = np.linspace(0, last_day, count).round(9)
    return np.unique(np.concatenate([even, changes, changes + 1e-6]))


def run_all(solver: Solver, rows: Array, experiments: Experiments, days: Array) -> xr.Dataset:
    """The observables by (member, experiment, day), with a member for each row."""
    values = np.stack([solver.solve(rows, e, days) for e in experiments.values()], axis=1)
    coords = {
        "experiment": text("experiment", list(experiments), "experiment"),
        "day": day_axis(days),
    }
    variables = observable_variables(("member", "experiment", "day"), values)
    return xr.Dataset(variables, coords, event_marks(experiments))


def event_marks(experiments: Experiments) -> dict[str, str]:
    """The attribute of a dataset from which `display.events` marks what was done when."""
    return {"events": json.dumps([marks_of(e.steps) for e in experiments.values()])}


def density_variables(
    solver: Solver, row: Array, experiments: Experiments, days: Array, levels: Array
) -> xr.Dataset:
    values = [solver.density(row, experiment, days, levels) for experiment in experiments.values()]
    dims = ("experiment", "snapshot", "level")
    return xr.Dataset(
        {"density": labelled(dims, values, "cells/a.u.", "MCT1 distribution n(t, y)")},
        {
            "snapshot": day_axis(days, "snapshot"),
            "level": labelled("level", levels, "a.u.", "MCT1"),
        },
    )


def level_range(run: xr.Dataset, sds: float) -> tuple[float, float]:
    """The MCT1 levels within this many standard deviations of the mean, at any time."""
    reach = sds * np.sqrt(run.mct1_variance)
    return float((run.mct1 - reach).min()), float((run.mct1 + reach).max())


def simulate(
    solver: Solver, parameters: Mapping[str, float], experiments: Experiments, days: Sequence[float]
) -> xr.Dataset:
    """Up to the last of the measured `days`, with the distribution on some of them."""
    model = next(iter(experiments.values())).model
    row = model.row(parameters)
    run = run_all(solver, row[None], experiments, dense_days(experiments, days[-1])).isel(member=0)
    snapshots = np.unique([0, *days])
    picks = np.linspace(0, len(snapshots) - 1, min(len(snapshots), MAX_SNAPSHOTS)).round()
    levels = np.linspace(*level_range(run, 5), 1201)
    density = density_variables(solver, row, experiments, snapshots[picks.astype(int)], levels)
    run.attrs["problem"] = json.dumps({"variant": model.variant.declared or None})
    return with_parameters(run.assign(density), model, parameters)
