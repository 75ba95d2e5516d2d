"""What each model predicts for each candidate experiment, with posterior bands."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.analyses.designs.draws import Draws, evidence_so_far
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import OWN_UNIT, labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.trajectories import dense_days, event_marks

LEVELS = (0.025, 0.5, 0.975)
MOST_DRAWS = 1000  # of each model
TIMES = 41


def forecast(
    posteriors: Mapping[str, xr.Dataset], verdict: xr.Dataset, protocols: Mapping[str, Any]
) -> xr.Dataset:
    """`time` counts each design's own days; one that has fewer than another ends in NaN."""
    start = evidence_so_far(verdict, protocols)
    models = [Draws(posterior) for posterior in posteriors.values()]
    probabilities = np.exp(start.log_probability.values)
    parts = [_one_design(models, probabilities, protocol) for protocol in protocols.values()]
    coords = {
        "level": labelled("level", LEVELS, "1", "posterior quantile"),
        "observable": text("observable", list(OBSERVABLES), "what is predicted"),
    }
    experiments = {name: Experiment(**p["experiment"]) for name, p in protocols.items()}
    joined = xr.concat(parts, "design", join="outer").drop_vars("time")
    return start.assign(joined).assign_coords(coords).assign_attrs(event_marks(experiments))


def _one_design(
    models: list[Draws], probabilities: Array, protocol: Mapping[str, Any]
) -> xr.Dataset:
    experiment = Experiment(**protocol["experiment"])
    days = dense_days({"": experiment}, protocol["days"][-1], TIMES)
    runs, bases, weights = [], [], []
    for model, probability in zip(models, probabilities, strict=True):
        rows = slice(None, None, -(-len(model.chain) // MOST_DRAWS))
        run, base = (model.predict(protocol, days, rows, base=base) for base in (False, True))
        solved = np.isfinite(run + base).all(axis=(1, 2))
        runs.append(run[solved])
        bases.append(base[solved])
        weights.append(np.full(solved.sum(), probability / solved.sum()))
    with np.errstate(all="ignore"):  # a spent medium has no ratio
        ratios = [run[:, -1] / base[:, -1] for run, base in zip(runs, bases, strict=True)]
        own_ratios = [np.quantile(ratio, LEVELS, axis=0) for ratio in ratios]

    def pooled(values: list[Array], levels: Any) -> Array:
        options: dict[str, Any] = {"weights": np.hstack(weights), "method": "inverted_cdf"}
        return np.quantile(np.concatenate(values), levels, axis=0, **options)

    bands = [np.quantile(run, LEVELS, axis=0) for run in runs]
    versus = "over that of the experiment that it is based on, on the last day"
    variables = {
        "day": labelled("time", days, "day", "time since seeding"),
        "band": labelled(
            ("calibration", "level", "time", "observable"), bands, OWN_UNIT, "the model's value"
        ),
        "base": labelled(
            ("time", "observable"), pooled(bases, 0.5), OWN_UNIT, "median of the base experiment"
        ),
        "ratio": labelled(
            ("calibration", "level", "observable"), own_ratios, "1", f"value {versus}"
        ),
        "pooled_ratio": labelled(
            ("level", "observable"), pooled(ratios, LEVELS), "1", f"all models' value {versus}"
        ),
    }
    return xr.Dataset(variables, {"time": np.arange(len(days))})
