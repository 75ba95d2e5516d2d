"""How good the fits are, and how fast the optimisers reach them."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.model.quantities import OBSERVABLES
from mct1evo.plots import style
from mct1evo.plots.style import colour, marker

_OPTIMISERS = {"least_squares": "multi-start least squares", "bayesian": "Bayesian optimisation"}


def diagnostics(result: xr.Dataset) -> Figure:
    names = result.calibration.values
    figure, axes = style.panels(
        3 * len(names), 3, "Is each fit good, and is it the optimum?", height=1.55
    )
    for row, name in enumerate(names):
        residuals, shares, waterfall = axes[3 * row : 3 * row + 3]
        points = result.isel(point=result.point_calibration.values == name)
        residuals.axhspan(-2, 2, color="#E5E5E5", linewidth=0, label="within 2 sd")
        _draw_points(residuals, points, points.residual.values)
        _draw_points(shares, points, 100 * points.share.values)
        residuals.set(title=f"{name}: residuals", ylabel="(data − model) / sd")
        shares.set(title=f"R = {float(result.R[row]):.5g}", ylabel="Share of R (%)", ylim=(-5, 105))
        scores = result.ranked_R.values[row]
        scores = scores[np.isfinite(scores)]
        waterfall.plot(np.arange(1, len(scores) + 1), scores, ".", color="black", markersize=2.5)
        style.number_axis(waterfall, "y", 0.8 * scores[0], 1.25 * scores[-1] + 1e-9, log=True)
        reached = int(result.starts_at_optimum[row])
        waterfall.set(title=f"{reached} of {len(scores)} starts reach it", ylabel="R")
        waterfall.set_xlabel("Start, best first")
    style.shared_legend(figure, axes)
    return figure


def _draw_points(ax: Axes, points: xr.Dataset, values: np.ndarray) -> None:
    """Points of any experiment but the first are hollow."""
    first = points.experiment.values == points.experiment.values[0]
    for index, (name, quantity) in enumerate(OBSERVABLES.items()):
        mine, look = points.observable.values == name, marker(index)
        for among, face in ((mine & first, colour(index)), (mine & ~first, "white")):
            ax.plot(
                points.day[among], values[among], look, color=colour(index), markerfacecolor=face
            )
        if mine.any():
            ax.plot([], [], look, color=colour(index), label=quantity.meaning)
    if not first.all():
        ax.plot(
            [], [], "o", color="black", markerfacecolor="white", label="hollow: further experiment"
        )
    ax.set_xlabel("Time (days)")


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
