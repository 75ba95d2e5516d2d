"""What-if runs: equilibria over the medium, sweeps of one parameter, and constant media."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.model.equilibria import equilibrium, papers_rates
from mct1evo.model.errors import StudyError
from mct1evo.model.experiments import Experiment, ParameterSet
from mct1evo.model.labels import (
    OWN_UNIT,
    Dims,
    Variable,
    day_axis,
    labelled,
    observable_variables,
    text,
    with_parameters,
)
from mct1evo.model.model import model_for
from mct1evo.model.parameters import COLUMN, Array, to_row
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.grid.solver import GridSolver
from mct1evo.solvers.interface import Solver
from mct1evo.solvers.trajectories import dense_days, event_marks, level_range, run_all

Parameters = Mapping[str, float]
Media = Sequence[Sequence[float]]  # pairs of glucose and lactate
UNCHANGING_MEDIUM = {"kappa_G": 0, "kappa_L": 0, "eta_L": 0}
GRID_POINTS = (1500, 6000)  # fewest and most
MAX_POINT_STEPS = 2e10
MAX_GAP = 0.05


def _at_equilibrium(dims: Dims, values: Array, prefix: str = "") -> dict[str, Variable]:
    return {
        prefix + name: labelled(
            dims,
            values[..., i],
            OBSERVABLES[name].unit,
            f"{OBSERVABLES[name].meaning} at equilibrium",
        )
        for i, name in enumerate(("cells", "mct1", "mct1_variance"))
    }


def _media_axis(media: Media) -> dict[str, Variable]:
    glucose, lactate = np.array(media, float).T
    return {
        "medium_glucose": labelled("medium", glucose, "mM", "constant glucose"),
        "medium_lactate": labelled("medium", lactate, "mM", "constant lactate"),
    }


def equilibrium_map(parameters: Parameters, media: Media) -> xr.Dataset:
    """Over all media up to the richest of `media`."""
    glucose, lactate = (np.linspace(0, top or 1, 61) for top in np.max(media, axis=0))
    values = equilibrium(to_row(parameters), glucose[:, None], lactate)
    coords = _media_axis(media) | {
        "glucose": labelled("glucose", glucose, "mM", "constant glucose"),
        "lactate": labelled("lactate", lactate, "mM", "constant lactate"),
    }
    return xr.Dataset(_at_equilibrium(("glucose", "lactate"), values), coords)


def sweep(
    solver: Solver,
    own: ParameterSet,
    arguments: Mapping[str, Any],
    sweeps: Mapping[str, Sequence[float]],
    last_day: float,
) -> xr.Dataset:
    """A run for each value of each swept parameter, with the others as they are."""
    runs = [(name, value) for name, values in sweeps.items() for value in values]
    model = model_for([*own.values, *sweeps], own.variant, [arguments])
    experiment = Experiment(**arguments, model=model)
    rows = np.array([model.row({**own.values, name: value}) for name, value in runs])
    base = model.by_name(model.row(own.values))
    days = dense_days({"": experiment}, last_day)
    coords = {
        "parameter": text("run", [name for name, _ in runs], "swept parameter"),
        "value": labelled("run", [value for _, value in runs], OWN_UNIT, "its value"),
        "day": day_axis(days),
    }
    variables = observable_variables(("run", "day"), solver.solve(rows, experiment, days))
    result = xr.Dataset(variables, coords, event_marks({"": experiment}))
    return with_parameters(result, model, {name: float(base[name]) for name in sweeps})


def constant_media(
    parameters: Parameters, initial: Parameters, media: Media, last_day: float
) -> xr.Dataset:
    """Both solvers and the equilibrium, in each medium."""
    row = to_row({**parameters, **UNCHANGING_MEDIUM})
    runs = [
        _in_medium(row, Experiment({**initial, "glucose": g, "lactate": lac}), last_day)
        for g, lac in media
    ]
    settled = equilibrium(row, *np.transpose(media))
    dataset = xr.concat(runs, "medium").assign(_at_equilibrium("medium", settled, "equilibrium_"))
    return with_parameters(dataset.assign_coords(_media_axis(media)), model_for(), parameters)


def _in_medium(row: Array, experiment: Experiment, last_day: float) -> xr.Dataset:
    days, exact = last_day * np.linspace(0, 1, 101) ** 2, ExactSolver()
    snapshots = last_day * np.array([0, 0.02, 0.05, 0.2, 1])
    run = run_all(exact, row[None], {"": experiment}, days)
    levels = np.linspace(*level_range(run, 4), 601)
    values, density = (
        np.full((2, len(days), len(OBSERVABLES)), np.nan),
        np.full((2, 5, 601), np.nan),
    )
    try:
        for index in range(2):
            solver = _grid_for(row, experiment, run) if index else exact
            values[index] = solver.solve(row[None], experiment, days)[0]
            density[index] = solver.density(row, experiment, snapshots, levels)
    except StudyError as error:  # the grid only checks the exact solution here
        warnings.warn(f"a constant medium is left without its grid solution: {error}", stacklevel=1)
    variance = values[:, -1, list(OBSERVABLES).index("mct1_variance")]
    if (factor := variance.max() / variance.min()) > 1 + MAX_GAP:
        cause = "the grid's own diffusion is large beside the model's"
        warnings.warn(
            f"the two solvers' variances differ {factor:.3g}-fold in a constant medium: {cause}",
            stacklevel=1,
        )
    variables = observable_variables(("solver", "day"), values) | {
        "density": labelled(("solver", "snapshot", "point"), density, "cells/a.u.", "n(t, y)"),
        "level": labelled("point", levels, "a.u.", "MCT1"),
    }
    coords = {
        "solver": text("solver", ["exact", "grid"], "solver"),
        "day": day_axis(days),
        "snapshot": day_axis(snapshots, "snapshot"),
    }
    return xr.Dataset(variables, coords)


def _grid_for(row: Array, experiment: Experiment, run: xr.Dataset) -> GridSolver:
    """A domain that holds the exact solution, and a step well inside the stable range."""
    low, high, crowding = (row[COLUMN[name]] for name in ("y_L", "y_H", "d"))
    x_min, x_max = ((level - low) / (high - low) for level in level_range(run, 6))
    reach = max(abs(x_min), abs(x_max)) + 1
    _, glucose, lactate, _, _ = experiment.start
    *_, square, diffusion, drift = map(float, papers_rates(row, glucose, lactate, reach))
    # The upwind drift adds a diffusion of |Ψ| dx / 2, which should stay small beside Φ.
    wanted = (x_max - x_min) * abs(drift) / (0.04 * diffusion) if diffusion else 0
    points = int(np.clip(wanted, *GRID_POINTS))
    dx = (x_max - x_min) / points
    reaction = -square * (reach**2 + 1) + crowding * float(run.cells.max())
    dt = min(0.8 / (2 * diffusion / dx**2 + abs(drift) / dx + reaction), 1e-3)
    if points * float(run.day[-1]) / dt > MAX_POINT_STEPS:
        raise StudyError(f"it would take over {MAX_POINT_STEPS:g} points times steps")
    return GridSolver(x_min=x_min, x_max=x_max, dx=dx, dt=dt)
