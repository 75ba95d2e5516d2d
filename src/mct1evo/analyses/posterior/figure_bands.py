"""Posterior predictive bands over the data: a row for each calibration."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.data_sets import DATA_TITLES, ESTIMATED
from mct1evo.display.events import mark_events
from mct1evo.display.tables import Datasets
from mct1evo.model.quantities import OBSERVABLES


def bands(posteriors: Datasets, bands: Datasets, *, data: str) -> Figure:
    width, title = len(OBSERVABLES), f"Predictions, given {DATA_TITLES[data]}"
    figure, axes = style.panels(width * len(bands), width, title, height=1.45)
    experiments = list(dict.fromkeys(e for own in bands.values() for e in own.experiment.values))
    for row, (name, own) in enumerate(bands.items()):
        panels, posterior = axes[row * width : (row + 1) * width], posteriors[name]
        for ax, observable in zip(panels, OBSERVABLES, strict=True):
            for experiment in own.experiment.values[::-1]:
                index, labels = experiments.index(experiment), {"experiment": experiment}
                _draw_band(ax, own.sel(observable=observable, **labels), style.colour(index))
                estimated = data == ESTIMATED and observable == "mct1_variance"
                _draw_readings(ax, posterior, experiment, observable, index, estimated=estimated)
            mark_events(ax, own, [style.GREY] * own.sizes["experiment"])
            ax.set_ylim(bottom=max(ax.get_ylim()[0], -0.04 * ax.get_ylim()[1]))
            if row == 0:
                ax.set_title(style.observable_label(observable).replace(" (", "\n("))
        note = "" if posterior.converged else "\n(not converged)"
        panels[0].set_ylabel(name + note, fontweight="bold")
    for ax in axes[-width:]:
        ax.set_xlabel("Time (days)")
    style.shared_legend(figure, axes, columns=5)
    return figure


def _draw_band(ax: Axes, band: xr.Dataset, colour: str) -> None:
    band = band / style.scale(band.observable.item())
    for values, alpha in ((band.reading, 0.15), (band.curve, 0.35)):
        ax.fill_between(band.day, values[0], values[2], color=colour, alpha=alpha, linewidth=0)
    label = f"median, {style.plain(band.experiment.item())}"
    ax.plot(band.day, band.curve[1], color=colour, linewidth=1, label=label)


def _draw_readings(
    ax: Axes,
    posterior: xr.Dataset,
    experiment: str,
    observable: str,
    index: int,
    *,
    estimated: bool,
) -> None:
    own = posterior.replicates[
        (posterior.experiment == experiment) & (posterior.observable == observable)
    ]
    if not own.size:
        return
    look: dict[str, Any] = {"color": "black", "markersize": 2.5, "markeredgewidth": 0.6}
    if estimated:
        look |= {"marker": "x", "markersize": 4, "label": "estimated, not measured"}
    else:
        look |= {"marker": style.marker(index), "label": f"readings, {style.plain(experiment)}"}
        look |= {"markerfacecolor": "white" if index else "black"}
    days = np.repeat(own.day.values, own.sizes["replicate"])
    ax.plot(days, own.values.ravel() / style.scale(observable), linestyle="", **look)
