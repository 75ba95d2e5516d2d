"""Mean MCT1 in the long run."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour, observable_label, scale


def means(result: xr.Dataset, *, source: str) -> Figure:
    """Each curve ends where it reaches y_H."""
    title = f"Mean MCT1 in the long term: {source}"
    figure, (ax,) = style.panels(1, 1, title, height=2.8)
    for index, name in enumerate(result.calibration.values):
        run = result.sel(calibration=name).isel(day=slice(1, None))
        day, level = float(run.day_reaching_y_H), float(run.y_H) / scale("mct1")
        outcome = "not reached" if np.isnan(day) else f"reached on day {day:.4g}"
        label = f"{style.plain(name)}: $y_H$ {outcome}"
        before = run.isel(day=~(run.day.values > day))
        days, means = np.append(before.day, day), np.append(before.mct1 / scale("mct1"), level)
        ax.plot(days, means, color=colour(index), label=label)
        ax.axhline(level, color=colour(index), linestyle=(3 * index, (3, 6)), linewidth=0.9)
        ax.plot(day, level, "*", color=colour(index), markersize=11, markeredgecolor="black")
    ax.plot([], [], color="black", linestyle="--", linewidth=0.9, label="each model's $y_H$")
    style.number_axis(ax, "x", float(result.day[1]), 1.2 * float(result.day[-1]), log=True, ticks=8)
    ax.set(xlabel="Time (days)", ylabel=observable_label("mct1"))
    style.shared_legend(figure, [ax])
    return figure
