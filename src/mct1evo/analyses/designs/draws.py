"""A model's posterior draws, and what they predict for an experiment not yet run."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.likelihood import MARKER
from mct1evo.inference.space import Space
from mct1evo.model.errors import SolverError
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.problem import Problem
from mct1evo.solvers.exact.solver import ExactSolver

SOLVER = ExactSolver(tolerance=1e-5)  # far below any noise
MOST_FAILURES = 0.01  # of the draws
# No drug does just what its label says. Each draw raises its factors to a power from this to 1.
LEAST_POTENCY, LEAST_FACTOR = 0.3, 1e-3


class Draws:
    def __init__(self, posterior: xr.Dataset) -> None:
        self.posterior, self.problem = posterior, Problem.of(posterior)
        self.chain = np.repeat(np.arange(posterior.sizes["chain"]), posterior.sizes["draw"])

    def flat(self, name: str, **where: str) -> Array:
        return self.posterior[name].sel(where).transpose("chain", "draw").values.ravel()

    def fitted_start(self, protocol: Mapping[str, Any]) -> Sequence[str]:
        """Return the parameters of the marker's start, if the candidate has the fitted cells."""
        fitted, own = self.problem.experiments[protocol["based_on"]], protocol["experiment"]
        same = all(own["initial"][name] == fitted["initial"][name] for name in MARKER)
        return fitted.get("uncertain_start", ()) if same else ()

    def predict(
        self, protocol: Mapping[str, Any], days: Any, rows: Any, *, base: bool = False
    ) -> Array:
        """By (draw, day, observable), with NaN for the rare draw that cannot be solved.

        It is of the candidate, or of the experiment that it is based on.
        """
        fitted = self.problem.experiments[protocol["based_on"]]
        arguments, factors = dict(fitted if base else protocol["experiment"]), dict[str, float]()
        if not base:
            arguments["uncertain_start"] = self.fitted_start(protocol)
        if protocol.get("drug") and not base:
            arguments["events"] = [_named(event, factors) for event in arguments["events"]]
        fixed, experiments = {**self.problem.fixed, **factors}, {**self.problem.experiments}
        space = Space(replace(self.problem, fixed=fixed, experiments=experiments | {"": arguments}))
        sets = space.rows(np.column_stack([self.flat(name) for name in space.names]))
        # Evenly spread, and unrelated to the order of the draws.
        potency = LEAST_POTENCY + (1 - LEAST_POTENCY) * (np.arange(len(sets)) * 0.618034 % 1)
        for name, factor in factors.items():
            sets[:, space.model.names.index(name)] = max(factor, LEAST_FACTOR) ** potency
        experiment = Experiment(**arguments, model=space.model)
        values = SOLVER.attempt(sets[rows], experiment, np.array(days, dtype=float))
        if (failed := np.isnan(values).any(axis=(1, 2)).mean()) > MOST_FAILURES:
            raise SolverError(f"{failed:.0%} of the posterior draws cannot be solved for a design")
        return values


def _named(event: Mapping[str, Any], factors: dict[str, float]) -> Mapping[str, Any]:
    """With a name in place of each number in its scale. `factors` gains them."""
    if not event.get("scale"):
        return event
    names = {f: f if isinstance(f, str) else f"drug {f!r}" for f in event["scale"].values()}
    factors |= {name: factor for factor, name in names.items() if name != factor}
    return {**event, "scale": {key: names[factor] for key, factor in event["scale"].items()}}


def evidence_so_far(verdict: xr.Dataset, protocols: Mapping[str, Any]) -> xr.Dataset:
    """Return what designs and forecasts both start from. A withheld verdict gives even odds."""
    withheld = verdict.withheld.item()
    logs = np.zeros(verdict.sizes["explanation"]) if withheld else verdict.log_evidence.values
    poor_fit = verdict.objection.item() or verdict.poor_fit.item()
    converged = bool(verdict.converged.all()) or not withheld
    variables = {
        "log_probability": labelled(
            "calibration", logs - np.logaddexp.reduce(logs), "1", "ln of the probability so far"
        ),
        "converged": labelled((), converged, "1", "every posterior that matters has converged"),
        "label": text("calibration", verdict.label.values, verdict.label.long_name),
    }
    coords = {
        "calibration": text("calibration", verdict.explanation.values, "model"),
        "design": text("design", list(protocols), "candidate experiment"),
    }
    return xr.Dataset(variables, coords, {"protocols": json.dumps(protocols), "poor_fit": poor_fit})
