"""Each candidate's chance of finding the true model, and its forecast."""

import json
from textwrap import fill

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.data_sets import DATA_TITLES
from mct1evo.display.events import draw_marks
from mct1evo.display.evidence import labels_in
from mct1evo.display.tables import Datasets
from mct1evo.model.quantities import OBSERVABLES


def _given(data: str, result: xr.Dataset) -> str:
    return f"Given {DATA_TITLES[data]}" + ("" if result.converged else " (NOT CONVERGED)")


def chances(designs: Datasets) -> Figure:
    first = next(iter(designs.values()))
    names, models = first.design.values, list(first.calibration.values)
    labels = labels_in(first)
    height = min(0.8 + 0.13 * len(names) * (len(models) + 1), 40)
    title = "Simulated: how often each experiment finds the true explanation"
    figure, axes = style.panels(len(designs), len(designs), title, height=height)
    for ax, (data, result) in zip(axes, designs.items(), strict=True):
        thickness = 0.8 / len(models)
        for place, truth in enumerate(result.true_model.values):
            own, colour = result.sel(true_model=truth), style.colour(models.index(truth))
            y = np.arange(len(names)) + thickness * (place - (result.sizes["true_model"] - 1) / 2)
            bars = ax.barh(y, 100 * own.picked, 0.9 * thickness, color=colour, alpha=0.35)
            ax.barh(
                y, 100 * own.decisive, 0.9 * thickness, color=colour, label=f"if {labels[truth]}"
            )
            ax.bar_label(bars, fmt="%.0f", fontsize="small", padding=2)
        ax.set_yticks(range(len(names)), map(style.plain, names))
        ax.tick_params(axis="y", length=0, labelleft=ax is axes[0])
        ax.set(xlim=(0, 108), ylim=(len(names) - 0.5, -0.5))
        ax.set_title(fill(_given(data, result), 40))
        ax.set_xlabel("True one picked (%); dark: decisively")
    style.letter(axes)
    style.shared_legend(figure, axes)
    return figure


def bands(forecasts: Datasets, name: str) -> Figure:
    first = next(iter(forecasts.values()))
    protocols = json.loads(first.attrs["protocols"])
    protocol, marks = protocols[name], json.loads(first.attrs["events"])[[*protocols].index(name)]
    culture = ("cells", "lactate") if protocol.get("culture", True) else ()
    shown = [n for n in OBSERVABLES if n in (*protocol["measure"], *culture, "mct1")]
    title = f"Forecast: {style.plain(name)}"
    figure, axes = style.panels(len(forecasts) * len(shown), len(shown), title, height=1.7)
    for row, (data, result) in enumerate(forecasts.items()):
        own = axes[row * len(shown) :][: len(shown)]
        for ax, observable in zip(own, shown, strict=True):
            _band(ax, result.sel(design=name, observable=observable), protocol["based_on"])
            draw_marks(ax, [marks], protocol["days"][-1], [style.GREY])
            ax.set(xlabel="Day", ylabel=style.observable_label(observable))
        # As a title, its length would widen the first panel; a blank one makes room for it.
        own[0].set_title(" ", pad=9)
        given = _given(data, result)
        own[0].annotate(given, (0, 1), (0, 9), "axes fraction", "offset points", in_layout=False)
    style.shared_legend(figure, axes, columns=5)
    return figure


def _band(ax: Axes, run: xr.Dataset, base: str) -> None:
    unit = style.scale(run.observable.item())
    for index, model in enumerate(run.label.values):
        low, median, high = run.band.values[index] / unit
        ax.fill_between(run.day, low, high, color=style.colour(index), alpha=0.18, linewidth=0)
        ax.plot(run.day, median, color=style.colour(index), label=style.plain(model))
    ax.plot(run.day, run.base / unit, "k--", linewidth=0.8, label=style.plain(base))
    if run.observable == "mct1_variance":  # until it is measured, the models differ by decades
        low, high = float(run.band.min()) / unit, float(run.band.max()) / unit
        style.number_axis(ax, "y", 0.9 * low, 1.1 * high, log=True)
