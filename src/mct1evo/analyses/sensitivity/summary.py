"""Which parameter each observable depends on most."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

from mct1evo.display.tables import flat
from mct1evo.display.wording import listed
from mct1evo.model.quantities import OBSERVABLES


def table(result: xr.Dataset) -> pd.DataFrame:
    columns = ["observable", "day", "parameter", "S1", "S1_conf", "ST", "ST_conf"]
    return flat(result, [*columns, "range_lower", "range_upper"])


def findings(result: xr.Dataset, measured: list[str]) -> Iterator[str]:
    last = result.isel(day=-1)
    tops = [
        f"{indices.idxmax().item()} for {quantity.meaning} ({float(indices.max()):.2f})"
        for name, quantity in OBSERVABLES.items()
        if name in measured and (indices := last.ST.sel(observable=name)).notnull().any()
    ]
    yield (
        f"On day {float(last.day):g} of {result.experiment}, the parameter with the largest "
        f"total Sobol index is {listed(tops)}. "
        f"The ranges are {result.ranges}. The parameters vary "
        "independently, so many of these sets do not fit the data."
    )
