"""Measurements as a dataset with a row for each reading."""

import numpy as np
import xarray as xr

from mct1evo.data.measurements import Measurements
from mct1evo.model.labels import OWN_UNIT, labelled, text


def to_dataset(measurements: Measurements) -> xr.Dataset:
    line, experiment, observable, day, replicate, value, _ = zip(
        *measurements.readings, strict=True
    )
    units = [measurements.units[name] for name in observable]
    return xr.Dataset(
        {
            "cell_line": text("reading", line, "cell line"),
            "experiment": text("reading", experiment, "experiment"),
            "observable": text("reading", observable, "what was measured"),
            "day": labelled("reading", np.array(day, float), "day", "time since seeding"),
            "replicate": text("reading", replicate, "replicate"),
            "value": labelled("reading", np.array(value, float), OWN_UNIT, "measured value"),
            "unit": text("reading", units, "unit of the value"),
        }
    )
