"""Each posterior draw, run far past the measured days."""

from collections.abc import Mapping

import xarray as xr

from mct1evo.inference.posterior import Posterior, thinned
from mct1evo.model.labels import labelled, text
from mct1evo.model.quantities import MECHANISMS
from mct1evo.solvers.crossing import crossing_days
from mct1evo.solvers.exact.solver import ExactSolver

DRAWS = 1000
SOLVER = ExactSolver(tolerance=1e-7)


def outlook(posteriors: Mapping[str, xr.Dataset], horizon: float) -> xr.Dataset:
    """In the first experiment. The first model is also run without each of its mechanisms."""
    runs = []
    for result in posteriors.values():
        posterior = Posterior.from_dataset(result)
        experiment = next(iter(posterior.objective.experiments.values()))
        runs.append((posterior.rows(thinned(result, DRAWS)), experiment))
    days = [crossing_days(SOLVER, *run, horizon) for run in runs]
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
            crossing_days(SOLVER, without, experiment, horizon),
            "day",
            f"the first model's day, from the same draw with the parameters of {mechanism} at 0",
        )
    return xr.Dataset(variables, {"calibration": text("calibration", list(posteriors), "model")})
