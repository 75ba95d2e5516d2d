"""The tables of the parameter sets and of their bounds."""

from collections.abc import Mapping

import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.model.labels import parameters_of
from mct1evo.model.quantities import PARAMETERS, in_order, parameter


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
        {"calibration": calibration, "parameter": name, "unit": parameter(name).unit}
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
