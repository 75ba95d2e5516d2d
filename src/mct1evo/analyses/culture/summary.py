"""The culture's own numbers, and how closely the likeliest model follows it."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
import xarray as xr

from mct1evo.display.evidence import best_in_words
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed, number
from mct1evo.inference.verdict import NOTICEABLE_RMSE
from mct1evo.model.culture_numbers import NUMBERS
from mct1evo.model.quantities import OBSERVABLES

LEAST_UPTAKE = 0.1  # mM


def table(verdict: xr.Dataset, posteriors: Datasets, bands: Datasets) -> pd.DataFrame:
    """Only what rests on readings of that experiment."""
    posterior, rows = posteriors[name := verdict.best.item()], []
    for experiment in bands[name].experiment.values.tolist():
        later = (posterior.experiment == experiment) & (posterior.day > 0)
        for key, (_, unit, needed) in NUMBERS.items():
            if {*needed} <= {*posterior.observable.values[later]}:
                own = bands[name].sel(experiment=experiment, number=key)
                rows.append((name, experiment, key, unit, *own.culture.values, float(own.share)))
    columns = ["model", "experiment", "number", "unit", "lower", "median", "upper", "share"]
    return pd.DataFrame(rows, columns=columns).assign(converged=bool(posterior.converged))


def rows(verdict: xr.Dataset, posteriors: Datasets, bands: Datasets) -> Iterator[list[str]]:
    """For the page: a heading, and then a row for each number, with a cell for each experiment."""
    if (found := table(verdict, posteriors, bands)).empty:
        return
    experiments = list(found.experiment.unique())
    seeded = float(bands[verdict.best.item()].curve.sel(observable="cells").isel(day=0).max())
    count = 1000 ** max(math.floor(math.log10(10 * seeded) / 3), 0)
    yield ["Median (95% interval)", *experiments]
    for key, (meaning, unit, _) in NUMBERS.items():
        per_cell = "cell" in unit
        shown = f"mM a day by {count:,} cells" if per_cell else unit * (unit in ("h", "mM"))
        own = {row.experiment: row for row in found[found.number == key].itertuples()}
        if own:
            values = [_cell(own.get(name), count if per_cell else 1) for name in experiments]
            yield [meaning + f" ({shown})" * bool(shown), *values]


def _cell(row: Any, factor: float) -> str:
    if row is None:
        return "not measured"
    if row.share < 0.5:
        return "–"
    if row.number == "lactate_taken_up" and row.lower < LEAST_UPTAKE:
        return "no" if row.upper < LEAST_UPTAKE else f"not certain (up to {number(row.upper, 2)})"
    low, median, high = (number(factor * value, 2) for value in (row.lower, row.median, row.upper))
    return f"{median} ({low} to {high})"


def closeness(verdict: xr.Dataset) -> Iterator[str]:
    rmse, best = verdict.rmse.to_series(), best_in_words(verdict)
    if objection := verdict.objection.item():
        yield f"However close the curves look, they do not describe these cells: {objection}."
    elif verdict.provisional.item():
        wide = rmse[rmse > NOTICEABLE_RMSE].items()
        parts = listed(f"{share:.0%} for the {OBSERVABLES[str(n)].meaning}" for n, share in wide)
        yield (
            f"The fit is poor: {best} has a normalised RMSE of {parts}. A variant of the model "
            "may do better."
        )
    else:
        yield (
            f"{best[0].upper()}{best[1:]} follows every observable. Its normalised RMSE, the "
            "typical distance from the replicates over the largest value, is at most "
            f"{max(math.ceil(100 * rmse.max()), 1)}%."
        )
