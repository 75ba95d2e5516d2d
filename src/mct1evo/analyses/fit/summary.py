"""The tables of the parameter sets and of their bounds."""

from collections.abc import Mapping

import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.model.labels import parameters_of
from mct1evo.model.quantities import PARAMETERS, in_order


def table(fits: Mapping[str, Datasets]) -> pd.DataFrame:
    rows = [
        {"source": source, "calibration": name, "R": float(fit.R)} | parameters_of(fit)
        for source, own in fits.items()
        for name, fit in own.items()
    ]
    labels = ["source", "calibration", "R"]
    names = in_order({*PARAMETERS, *(name for row in rows for name in row)} - {*labels})
    return pd.DataFrame(rows, columns=[*labels, *names])


def bounds(fits: Datasets) -> pd.DataFrame:
    rows = [
        {"calibration": calibration, "parameter": name, "unit": fit[name].units}
        | {"lower": lower, "upper": upper, "optimum": float(fit[name]), "on_bound": side}
        for calibration, fit in fits.items()
        for name, lower, upper, side in zip(
            *(
                fit[n].values.tolist()
                for n in ("parameter", "lower_bound", "upper_bound", "on_bound")
            ),
            strict=True,
        )
    ]
    return pd.DataFrame(rows)


def misses(fits: Datasets) -> pd.DataFrame:
    rows = []
    for name, fit in fits.items():
        for observable in dict.fromkeys(fit.observable.values):
            own = fit.isel(point=fit.observable.values == observable)
            miss = ((own.observed - own.predicted) ** 2).mean() ** 0.5 / abs(own.observed).max()
            rows.append((name, observable, float(miss)))
    return pd.DataFrame(rows, columns=["calibration", "observable", "miss"])
