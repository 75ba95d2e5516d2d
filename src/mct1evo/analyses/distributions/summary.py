"""Whether the measured distributions have the shape that the model gives them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.wording import counted, listed


def table(result: xr.Dataset) -> pd.DataFrame:
    labels = {"sample_experiment": "experiment", "sample_day": "day", "far": "far_from_gaussian"}
    names = [name for name, variable in result.items() if variable.dims == ("sample",)]
    return pd.DataFrame({labels.get(str(name), name): result[name].values for name in names})


def findings(result: xr.Dataset) -> Iterator[str]:
    samples = table(result)
    far, worst = samples[samples.far_from_gaussian], samples.loc[samples.distance.idxmax()]
    gap = (
        f"The largest gap between the cumulative distributions is {worst.distance:.1%} of the "
        f"cells, on day {worst.day:g} of {worst.experiment}."
    )
    if far.empty:
        yield (
            f"No cytometry file of {len(samples)} is far from Gaussian, which is the shape "
            f"that the paper's model starts from and keeps. {gap}"
        )
        return
    where = [
        f"{name} on day{'s' * (rows.day.nunique() > 1)} "
        + listed(f"{day:g}" for day in np.unique(rows.day))
        for name, rows in far.groupby("experiment")
    ]
    yield (
        f"MCT1 is far from Gaussian in {len(far)} of {counted(len(samples), 'cytometry file')}: "
        f"{'; '.join(where)}. {gap}"
    )
    yield (
        "The explanations can follow a long upper tail, by their bend and their scatter, but not a "
        "second peak. Look at the histograms: such a peak, of debris, dead or unstained cells, "
        "inflates the variance on which the verdict rests, and data.cytometry.gates can remove it."
    )
