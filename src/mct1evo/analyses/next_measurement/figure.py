"""The best candidates, and their check on simulated data."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour, plain
from mct1evo.model.quantities import OBSERVABLES

SHOWN = 12  # candidates


def candidates(result: xr.Dataset) -> Figure:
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
