"""How often each kind of interval holds the truth."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour, marker


def coverage(result: xr.Dataset) -> Figure:
    counts = np.unique(result.replicates)
    title = "Simulated data: how often a 95% interval holds the true value"
    figure, axes = style.panels(len(counts), 1, title)
    positions = np.arange(result.sizes["parameter"])
    for ax, count in zip(axes, counts, strict=True):
        covered = result.covered.isel(simulated_experiment=result.replicates.values == count)
        for index, kind in enumerate(result.interval.values):
            share = 100 * covered.sel(interval=kind).mean("simulated_experiment")
            ax.plot(
                positions + 0.2 * index - 0.1, share, marker(index), color=colour(index), label=kind
            )
        ax.axhline(95, color=style.GREY, linestyle=":", label="95%")
        ax.set_xticks(positions, style.symbols(result.parameter.values), fontsize="medium")
        ax.set_title(f"{count} replicates, {len(covered)} simulated experiments")
        ax.set(ylabel="Coverage (%)", ylim=(-5, 105))
    style.shared_legend(figure, axes)
    return figure
