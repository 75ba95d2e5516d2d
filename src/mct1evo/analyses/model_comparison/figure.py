"""AIC and BIC under both noise models."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour


def criteria(result: xr.Dataset) -> Figure:
    figure, axes = style.panels(2, 2, "Can the models be told apart? Lower is better", height=2.2)
    titles = [
        "With the stated sd",
        f"With the sd floored at {100 * result.relative_floor:g}% of the mean",
    ]
    excess = {name: result[name] - result[name].min("calibration") for name in ("AIC", "BIC")}
    positions = np.arange(result.sizes["calibration"])
    for row, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        for index, (name, values) in enumerate(excess.items()):
            bars = ax.bar(
                positions + 0.36 * index - 0.18, values[row], 0.36, color=colour(index), label=name
            )
            ax.bar_label(bars, fmt="%.1f", fontsize="small", padding=1)
        ax.set_xticks(positions, result.calibration.values)
        top = max(10, *(1.15 * float(values.max()) for values in excess.values()))
        ax.set(title=title, ylabel="Excess over the best model", ylim=(0, top))
    style.letter(axes)
    style.shared_legend(figure, axes)
    return figure
