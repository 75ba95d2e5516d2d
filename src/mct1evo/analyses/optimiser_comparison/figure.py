"""How fast each optimiser lowers R."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour, marker

_OPTIMISERS = {"least_squares": "multi-start least squares", "bayesian": "Bayesian optimisation"}


def optimisers(result: Mapping[str, xr.Dataset]) -> Figure:
    figure, axes = style.panels(2 * len(result), len(result), "Best R so far, for each optimiser")
    for column, (name, records) in enumerate(result.items()):
        scores = records.R.values[np.isfinite(records.R.values)]
        for row, (cost, label) in enumerate(
            {"evaluations": "Model solves", "seconds": "Time (s)"}.items()
        ):
            ax = axes[row * len(result) + column]
            for index, (optimiser, legend) in enumerate(_OPTIMISERS.items()):
                own = records.isel(record=records.optimiser.values == optimiser)
                ax.step(own[cost], own.R, where="post", color=colour(index), label=legend)
                ax.plot(own[cost][-1], own.R[-1], marker(index), color=colour(index))
            costs = records[cost].values
            style.number_axis(ax, "x", costs.min() / 1.5, 2 * costs.max(), log=True)
            style.number_axis(ax, "y", scores.min() / 2, 2 * scores.max(), log=True, ticks=4)
            ax.set(title=name, xlabel=label, ylabel="R")
    style.shared_legend(figure, axes)
    return figure
