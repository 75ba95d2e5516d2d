"""The chance of reaching y_H, and the day."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.data_sets import DATA_TITLES
from mct1evo.display.evidence import labels_in
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import number
from mct1evo.model.intervals import QUANTILES
from mct1evo.model.parameters import Array


def cases(result: xr.Dataset) -> Iterator[tuple[str, str, Array]]:
    """Each converged model, what is switched off in it, and its crossing days."""
    for index, name in enumerate(result.calibration.values):
        if result.converged[index]:
            days = result.day_reaching_y_H.values[index]
            yield name, "", days
            for mechanism in ("fluctuation", "signalling") if index == 0 else ():
                without = result[f"day_without_{mechanism}"].values
                if not np.array_equal(without, days, equal_nan=True):
                    yield name, mechanism, without


def _described(days: Array) -> tuple[float, ...]:
    reached = days[~np.isnan(days)]
    points = np.quantile(reached, QUANTILES) if len(reached) else np.full(3, np.nan)
    return len(reached) / len(days), *points


def table(results: Datasets) -> pd.DataFrame:
    rows = [
        (data, name, off, *_described(days))
        for data, result in results.items()
        for name, off, days in cases(result)
    ]
    columns = ["data", "calibration", "switched_off", "chance", "earliest", "median", "latest"]
    return pd.DataFrame(rows, columns=columns)


def findings(results: Datasets, verdicts: Datasets, experiment: str) -> Iterator[str]:
    for data, result in results.items():
        if withheld := verdicts[data].withheld.item():
            yield f"Given {DATA_TITLES[data]}, the outlook is not to be relied on: {withheld}."
            continue
        parts, labels = [], labels_in(verdicts[data])
        for name, off, days in cases(result):
            share, first, median, last = _described(days)
            when = f"day {number(median, 2)}; 95% from {number(first, 2)} to {number(last, 2)}"
            model = f"{labels[name]} with {off} switched off" if off else labels[name]
            parts.append(f"{share:.0%} of the draws of {model}" + f" ({when})" * (share >= 0.05))
        if parts:
            yield (
                f"Given {DATA_TITLES[data]}, mean MCT1 in {experiment} reaches y_H by day "
                f"{number(result.horizon)} in {', in '.join(parts)}."
            )
        if not result.converged.all():
            yield f"Given {DATA_TITLES[data]}, what has not converged is left out."
