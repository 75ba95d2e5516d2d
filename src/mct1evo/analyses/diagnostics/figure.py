"""Each fit's residuals and starts."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour, marker
from mct1evo.model.quantities import OBSERVABLES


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
