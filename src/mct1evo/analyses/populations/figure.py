"""Each peak's share and level by day."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import level_axis, style


def shares_and_levels(result: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, 2, "The peaks of MCT1, tube by tube", height=2.1)
    shares, levels = axes
    tubes = result.drop_dims("experiment").to_dataframe()
    tubes["single"] = tubes["median"].where(tubes.peaks == 1)
    for name, own in tubes.groupby("sample_experiment", sort=False):
        look, double = style.look_of(str(name)), own.peaks == 2
        _daily_means(shares, own, 100 * own.share, look["color"])
        shares.plot(own.sample_day, 100 * own.low_share, ls="", **look)
        shares.plot(own.sample_day, 100 * own.share.mask(double), ls="", mfc="none", **look)
        for peak, dashes in (("high_level", "-"), ("low_level", "--")):
            _daily_means(levels, own, own[peak], look["color"], dashes)
            levels.plot(own.sample_day, own[peak], ls="", **look)
        if not double.any():
            _daily_means(levels, own, own.single, look["color"])
        levels.plot(own.sample_day, own.single, ls="", mfc="none", **look)
        levels.plot([], [], label=style.plain(name), **look)
    if (tubes.peaks == 1).all():
        shares.text(0.5, 0.5, "One peak in every tube", ha="center", transform=shares.transAxes)
    shares.set(title="Share", ylabel="Cells in the low peak (%)", ylim=(-3, 103))
    shares.set(xlabel="Time (days)", xlim=levels.get_xlim())
    title = "Level (the low peak is dashed)" if (tubes.peaks == 2).any() else "Level"
    levels.set(title=title, xlabel="Time (days)", ylabel="Median MCT1 (a.u.)")
    shown = tubes[["low_level", "high_level", "single"]].to_numpy()
    low, high = np.nanmin(shown), np.nanmax(shown)
    level_axis.apply(levels, "y", low - 0.3 * abs(low), high + 0.4 * abs(high) or 1)
    style.letter(axes)
    style.shared_legend(figure, axes)
    return figure


def _daily_means(
    ax: Axes, tubes: pd.DataFrame, values: pd.Series, colour: str, dashes: str = "-"
) -> None:
    means = values.groupby(tubes.sample_day).mean().dropna()
    ax.plot(means.index, means, dashes, color=colour)
