"""The table of the parameter sets."""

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
