"""Long runs, and the day on which mean MCT1 reaches y_H."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import day_axis, labelled, observable_variables, text
from mct1evo.model.parameters import COLUMN, Array, to_row
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.interface import Solver

MEAN = list(OBSERVABLES).index("mct1")
# Two fits differ in much besides their mechanisms, so a mechanism is switched off within one set.
# And the day hangs on how long the lactate lasts, which few data fix.
VARIANTS = {
    "no fluctuation": ("beta", 0),
    "eta_L 30% lower": ("eta_L", 0.7),
    "eta_L 30% higher": ("eta_L", 1.3),
}


def long_term(
    solver: Solver, models: Mapping[str, Mapping[str, float]], experiment: Experiment, days: float
) -> xr.Dataset:
    rows = np.array([to_row(parameters, experiment.factors) for parameters in models.values()])
    times = np.append(0, np.geomspace(min(0.1, days / 10), days, 600))
    values = solver.solve(rows, experiment, times)
    crossings = _crossings(solver, rows, experiment, times, values)
    varied = []
    for name, factor in VARIANTS.values():
        changed = rows.copy()
        changed[:, COLUMN[name]] *= factor
        runs = ExactSolver().solve(changed, experiment, times)
        varied.append(_crossings(ExactSolver(), changed, experiment, times, runs))
    variables = observable_variables(("calibration", "day"), values) | {
        "y_H": labelled("calibration", rows[:, COLUMN["y_H"]], "a.u.", "fittest level on lactate"),
        "day_reaching_y_H": labelled(
            "calibration", crossings, "day", "first day with mean MCT1 at y_H; NaN if not reached"
        ),
        "day_if": labelled(("variant", "calibration"), varied, "day", "the same, with one change"),
    }
    coords = {
        "variant": text("variant", list(VARIANTS), "change within the same set"),
        "calibration": text("calibration", list(models), "model"),
        "day": day_axis(times),
    }
    return xr.Dataset(variables, coords)


def _crossings(
    solver: Solver, rows: Array, experiment: Experiment, days: Array, runs: Array
) -> list[float]:
    pairs = zip(rows, runs, strict=True)
    return [_crossing(solver, row, experiment, days, run[:, MEAN]) for row, run in pairs]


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
