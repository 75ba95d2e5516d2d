"""Whether the models can be told apart, and what would tell them apart."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.model.quantities import OBSERVABLES
from mct1evo.plots import style
from mct1evo.plots.style import colour, plain

SHOWN = 12  # candidates


def model_comparison(result: xr.Dataset) -> Figure:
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


def next_measurement(result: xr.Dataset) -> Figure:
    figure, (ranking, check) = style.panels(2, 2, "What to measure next", height=2.7)
    top = result.isel(candidate=slice(SHOWN))
    labels = [
        f"{OBSERVABLES[name].meaning}, day {day:g}, {plain(experiment)}"
        for name, day, experiment in zip(
            top.observable.values, top.day.values, top.experiment.values, strict=True
        )
    ]
    ranking.barh(range(len(labels)), top.separation, color=style.GREEN)
    ranking.set_yticks(range(len(labels)), labels)
    ranking.invert_yaxis()
    ranking.set(title="The best candidates", xlabel="Mean gap between two models (sd)")
    right, positions = (
        (result.picked == result.truth).mean("trial"),
        np.arange(result.sizes["truth"]),
    )
    for index, design in enumerate(result.design.values):
        look: dict[str, Any] = {"color": colour(index), "label": f"{design} the top candidate"}
        bars = check.bar(
            positions + 0.36 * index - 0.18, 100 * right.sel(design=design), 0.36, **look
        )
        check.bar_label(bars, fmt="%.0f", fontsize="small", padding=1)
    check.set_xticks(positions, result.truth.values)
    check.set(title=f"Simulated data, n = {result.sizes['trial']} for each model", ylim=(0, 112))
    check.set(xlabel="Model that generated the data", ylabel="Picked by AIC (%)")
    style.letter([ranking, check])
    style.shared_legend(figure, [check])
    return figure
