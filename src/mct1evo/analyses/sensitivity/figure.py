"""The total Sobol indices."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.model.quantities import OBSERVABLES


def totals(result: xr.Dataset, measured: list[str]) -> Figure:
    result = result.sel(observable=measured)
    title = "Total Sobol indices, with their 95% confidence limits"
    figure, axes = style.panels(result.sizes["observable"], 1, title, height=1.15)
    positions, days = np.arange(result.sizes["parameter"]), result.day.values
    width = 0.8 / len(days)
    for ax, name in zip(axes, result.observable.values, strict=True):
        for index, (day, shade) in enumerate(zip(days, style.ramp(len(days)), strict=True)):
            indices = result.sel(observable=name, day=day)
            ax.bar(
                positions - 0.4 + width * (index + 0.5),
                indices.ST.values,
                width,
                yerr=indices.ST_conf.values,
                color=shade,
                error_kw={"elinewidth": 0.5, "capsize": 0},
                label=f"day {day:.3g}",
            )
        ax.set_xticks(positions, style.symbols(result.parameter.values), fontsize="medium")
        ax.set(title=OBSERVABLES[name].meaning, ylabel="Total index", yticks=[0, 0.5, 1])
        ax.set_ylim(0, min(max(1.0, ax.get_ylim()[1]), 1.5))
    style.shared_legend(figure, axes, columns=8)
    return figure
