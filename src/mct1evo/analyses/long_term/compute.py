"""Long runs, and the day on which mean MCT1 reaches y_H."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import day_axis, labelled, observable_variables, text
from mct1evo.model.parameters import COLUMN, Array, to_row
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.interface import Solver

MEAN = list(OBSERVABLES).index("mct1")


def long_term(
    solver: Solver, models: Mapping[str, Mapping[str, float]], experiment: Experiment, days: float
) -> xr.Dataset:
    rows = np.array([to_row(parameters, experiment.factors) for parameters in models.values()])
    times = np.append(0, np.geomspace(min(0.1, days / 10), days, 600))
    values = solver.solve(rows, experiment, times)
    crossings = [
        _crossing(solver, row, experiment, times, run[:, MEAN])
        for row, run in zip(rows, values, strict=True)
    ]
    variables = observable_variables(("calibration", "day"), values) | {
        "y_H": labelled("calibration", rows[:, COLUMN["y_H"]], "a.u.", "fittest level on lactate"),
        "day_reaching_y_H": labelled(
            "calibration", crossings, "day", "first day with mean MCT1 at y_H; NaN if not reached"
        ),
    }
    coords = {"calibration": text("calibration", list(models), "model"), "day": day_axis(times)}
    return xr.Dataset(variables, coords)


def _crossing(
    solver: Solver, row: Array, experiment: Experiment, days: Array, mean: Array
) -> float:
    level = row[COLUMN["y_H"]]
    first = int(np.argmax(mean >= level))
    if first == 0:
        return 0.0 if mean[0] >= level else np.nan
    finer = np.linspace(days[first - 1], days[first], 50)
    mean = solver.solve(row[None], experiment, finer)[0, :, MEAN]
    return float(np.interp(level, np.maximum.accumulate(mean), finer))
