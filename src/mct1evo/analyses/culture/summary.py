"""The culture's own numbers, and how closely the likeliest model follows it."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed, number
from mct1evo.inference.rmse import rmse_of
from mct1evo.inference.verdict import NOTICEABLE_MISS, likeliest
from mct1evo.model.culture_numbers import NUMBERS
from mct1evo.model.quantities import OBSERVABLES

LEAST_UPTAKE = 0.1  # mM


def table(posteriors: Datasets, bands: Datasets) -> pd.DataFrame:
    """Only what rests on readings of that experiment."""
    posterior, rows = posteriors[name := likeliest(posteriors)], []
    for experiment in bands[name].experiment.values.tolist():
        later = (posterior.experiment == experiment) & (posterior.day > 0)
        for key, (_, unit, needed) in NUMBERS.items():
            if {*needed} <= {*posterior.observable.values[later]}:
                own = bands[name].sel(experiment=experiment, number=key)
                rows.append((name, experiment, key, unit, *own.culture.values, float(own.share)))
    columns = ["model", "experiment", "number", "unit", "lower", "median", "upper", "share"]
    return pd.DataFrame(rows, columns=columns).assign(converged=bool(posterior.converged))


def rows(posteriors: Datasets, bands: Datasets) -> Iterator[list[str]]:
    """For the page: a heading, and then a row for each number, with a cell for each experiment."""
    if (found := table(posteriors, bands)).empty:
        return
    experiments = list(found.experiment.unique())
    seeded = float(bands[likeliest(posteriors)].curve.sel(observable="cells").isel(day=0).max())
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


def closeness(posteriors: Datasets) -> Iterator[str]:
    posterior = posteriors[name := likeliest(posteriors)]
    misses = rmse_of(posterior)
    if wide := [
        f"the {OBSERVABLES[n].meaning} by {m:.0%}" for n, m in misses.items() if m > NOTICEABLE_MISS
    ]:
        yield (
            f"The fit is poor: {name} misses {listed(wide)} of the largest value, and the numbers "
            "above rest on it. A variant of the model may do better."
        )
    else:
        worst = max(math.ceil(100 * max(misses.values())), 1)
        yield (
            f"The model {name} follows every observable: it lies outside the replicates by at "
            f"most {worst}% of the largest value, on average."
        )
