"""The measurements, as a figure shows them."""

from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from mct1evo.display import style


def readings_of(measurements: xr.Dataset, **labels: str) -> pd.DataFrame:
    table = measurements.to_dataframe()
    return table[(table[list(labels)] == list(labels.values())).all(axis=1)]


def summary(measurements: xr.Dataset, **labels: str) -> pd.DataFrame:
    """Mean and sd by day of the readings that have these labels."""
    by_day = readings_of(measurements, **labels).groupby("day").value
    return by_day.agg(["mean", "std"]).fillna(0) / style.scale(labels["observable"])


def draw_means(ax: Axes, means: pd.DataFrame, **look: Any) -> None:
    if len(means):
        ax.errorbar(means.index, means["mean"], means["std"], elinewidth=0.8, zorder=5, **look)
