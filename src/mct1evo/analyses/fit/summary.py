"""The table of the parameter sets."""

from collections.abc import Mapping

import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.model.labels import parameters_of
from mct1evo.model.quantities import PARAMETERS


def table(fits: Mapping[str, Datasets]) -> pd.DataFrame:
    rows = [
        {"source": source, "calibration": name, "R": float(fit.R)} | parameters_of(fit)
        for source, own in fits.items()
        for name, fit in own.items()
    ]
    return pd.DataFrame(rows, columns=["source", "calibration", "R", *PARAMETERS])
