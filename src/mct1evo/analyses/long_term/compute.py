"""Long runs, and the day on which mean MCT1 reaches y_H."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import Experiment, ParameterSet
from mct1evo.model.labels import day_axis, labelled, observable_variables, text
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.model.quantities import FLUCTUATION
from mct1evo.solvers.crossing import crossing_days
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.interface import Solver

SHORTEST = 30  # days
# Two fits differ in much besides their mechanisms, so a mechanism is switched off within one set.
# And the day hangs on how long the lactate lasts, which few data fix.
CHANGES = ("no fluctuation", "eta_L 30% lower", "eta_L 30% higher")


def _changed(row: Array, experiment: Experiment) -> Array:
    rows = np.tile(row, (len(CHANGES), 1))
    rows[0, experiment.model.columns_of(FLUCTUATION)] = 0
    rows[1:, COLUMN["eta_L"]] *= (0.7, 1.3)
    return rows


def long_term(
    solver: Solver, models: Mapping[str, ParameterSet], arguments: Mapping[str, Any], days: float
) -> xr.Dataset:
    """`arguments` are those of an Experiment. All end sooner if one cannot be solved."""
    while days > SHORTEST:
        with suppress(SolverError):
            return _runs(solver, models, arguments, days)
        warnings.warn(f"a best fit cannot be solved up to day {days:g}", stacklevel=2)
        days /= 10
    return _runs(solver, models, arguments, days)


def _runs(
    solver: Solver, models: Mapping[str, ParameterSet], arguments: Mapping[str, Any], days: float
) -> xr.Dataset:
    times, found = np.append(0, np.geomspace(min(0.1, days / 10), days, 600)), []
    for own in models.values():
        row, experiment = own.run(arguments)
        run, changed = solver.solve(row[None], experiment, times), _changed(row, experiment)
        (day,) = crossing_days(solver, row[None], experiment, days)
        days_if = crossing_days(ExactSolver(), changed, experiment, days)
        found.append((run[0], row[COLUMN["y_H"]], day, days_if))
    values, levels, crossings, varied = map(np.array, zip(*found, strict=True))
    variables = observable_variables(("calibration", "day"), values) | {
        "y_H": labelled("calibration", levels, "a.u.", "fittest level on lactate"),
        "day_reaching_y_H": labelled(
            "calibration", crossings, "day", "first day with mean MCT1 at y_H; NaN if not reached"
        ),
        "day_if": labelled(
            ("variant", "calibration"), varied.T, "day", "the same, with one change"
        ),
    }
    coords = {
        "variant": text("variant", CHANGES, "change within the same set"),
        "calibration": text("calibration", list(models), "model"),
        "day": day_axis(times),
    }
    return xr.Dataset(variables, coords)
