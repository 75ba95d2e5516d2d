"""A model's posterior draws, and what they predict for an experiment not yet run."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.display.mechanisms import poor_fit
from mct1evo.inference.space import Space
from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import Array
from mct1evo.solvers.exact.solver import ExactSolver

SOLVER = ExactSolver(tolerance=1e-5)  # far below any noise
MOST_FAILURES = 0.01  # of the draws


class Draws:
    def __init__(self, posterior: xr.Dataset) -> None:
        problem = json.loads(posterior.attrs["problem"])
        self.posterior, self.space = posterior, Space(problem)
        self.rows = self.space.rows(np.column_stack([self.flat(n) for n in self.space.names]))
        self.chain = np.repeat(np.arange(posterior.sizes["chain"]), posterior.sizes["draw"])

    def flat(self, name: str, **where: str) -> Array:
        return self.posterior[name].sel(where).transpose("chain", "draw").values.ravel()

    def predict(self, arguments: Mapping[str, Any], days: Any, rows: Any) -> Array:
        """By (draw, day, observable), with NaN for the rare draw that cannot be solved."""
        experiment = Experiment(**arguments, model=self.space.model)
        values = SOLVER.attempt(self.rows[rows], experiment, np.array(days, dtype=float))
        if (failed := np.isnan(values).any(axis=(1, 2)).mean()) > MOST_FAILURES:
            raise SolverError(f"{failed:.0%} of the posterior draws cannot be solved for a design")
        return values


def evidence_so_far(posteriors: Mapping[str, xr.Dataset], protocols: Mapping) -> xr.Dataset:
    """What designs and forecasts both start from."""
    logs = np.array([float(posterior.log_evidence) for posterior in posteriors.values()])
    logs -= np.logaddexp.reduce(logs)
    converged = all(bool(posterior.converged) for posterior in posteriors.values())
    return xr.Dataset(
        {
            "log_probability": labelled("calibration", logs, "1", "ln of the probability so far"),
            "converged": labelled((), converged, "1", "whether every posterior has converged"),
        },
        {
            "calibration": text("calibration", list(posteriors), "model"),
            "design": text("design", list(protocols), "candidate experiment"),
        },
        {"protocols": json.dumps(protocols), "poor_fit": poor_fit(posteriors)},
    )
