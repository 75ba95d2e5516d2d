"""Each posterior draw, run far past the measured days."""

import warnings
from collections.abc import Mapping

import numpy as np
import xarray as xr

from mct1evo.inference.posterior import Posterior, thinned
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.model.quantities import MECHANISMS, OBSERVABLES
from mct1evo.solvers.exact.solver import ExactSolver

DRAWS = 1000
MOST_UNSOLVED = 0.01  # the share of the draws that passes without a warning
# Without signalling the mean only tends to y_H. The solver's error must not carry it across.
TOLERANCE, BEYOND = 1e-7, 1e-5


def crossing_days(rows: Array, experiment: Experiment, horizon: float) -> Array:
    """The first day with mean MCT1 at y_H, for each row; NaN if there is none."""
    days = np.append(0, np.geomspace(min(0.5, horizon / 10), horizon, 200))
    found, waiting, unsolved = np.full(len(rows), np.nan), np.arange(len(rows)), 0
    # In stages: long after its crossing, a level on a bent scale leaves the range of numbers.
    for count in (100, 150, len(days)):
        runs = ExactSolver(tolerance=TOLERANCE).attempt(rows[waiting], experiment, days[:count])
        mean = runs[..., list(OBSERVABLES).index("mct1")]
        excess = mean / rows[waiting][:, [COLUMN["y_H"]]] - 1 - BEYOND
        after = np.argmax(excess > 0, axis=1)
        low, high = (excess[np.arange(len(waiting)), index] for index in (after - 1, after))
        share = np.divide(high, high - low, out=np.zeros(len(waiting)), where=after > 0)
        found[waiting] = np.where(high > 0, days[after] - share * np.diff(days)[after - 1], np.nan)
        waiting, unsolved = waiting[high <= 0], unsolved + np.isnan(high).sum()
    if unsolved > MOST_UNSOLVED * len(rows):
        lost = (
            f"{unsolved / len(rows):.0%} of a model's draws cannot be solved up to day {horizon:g}"
        )
        warnings.warn(f"{lost}, and count as not reaching y_H", stacklevel=2)
    return found


def outlook(posteriors: Mapping[str, xr.Dataset], horizon: float) -> xr.Dataset:
    """In the first experiment. The first model is also run without each of its mechanisms."""
    runs = []
    for result in posteriors.values():
        posterior = Posterior.from_dataset(result)
        experiment = next(iter(posterior.objective.experiments.values()))
        runs.append((posterior.rows(thinned(result, DRAWS)), experiment))
    days = [crossing_days(*run, horizon) for run in runs]
    converged = [bool(result.converged) for result in posteriors.values()]
    meaning = "first day with mean MCT1 at y_H; NaN if not reached"
    variables = {
        "day_reaching_y_H": labelled(("calibration", "draw"), days, "day", meaning),
        "converged": labelled("calibration", converged, "1", "the posterior has converged"),
        "horizon": labelled((), horizon, "day", "last day of the runs"),
    }
    rows, experiment = runs[0]
    for mechanism in MECHANISMS:
        without = rows.copy()
        without[:, experiment.model.columns_of(mechanism)] = 0
        variables[f"day_without_{mechanism}"] = labelled(
            "draw",
            crossing_days(without, experiment, horizon),
            "day",
            f"the first model's day, from the same draw with the parameters of {mechanism} at 0",
        )
    return xr.Dataset(variables, {"calibration": text("calibration", list(posteriors), "model")})
