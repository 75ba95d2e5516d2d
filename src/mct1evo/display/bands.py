"""A posterior's bands over the readings that it was fitted to."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from mct1evo.display import style
from mct1evo.display.events import mark_events
from mct1evo.model.quantities import OBSERVABLES


def measured_in(*posteriors: xr.Dataset) -> list[str]:
    return [name for name in OBSERVABLES if any(name in own.quantity for own in posteriors)]


def draw_bands(
    ax: Axes,
    posterior: xr.Dataset,
    bands: xr.Dataset,
    observable: str,
    estimated: Sequence[str] = (),
) -> None:
    """The readings of the `estimated` observables are no measurements."""
    fitted = set(posterior.experiment.values[posterior.day > 0])
    for name in (name for name in bands.experiment.values if name in fitted):
        own = bands[["curve", "reading"]].sel(observable=observable, experiment=name)
        own, look = own / style.scale(observable), style.look_of(name)
        for values, alpha in ((own.reading, 0.3 / (1 + len(fitted))), (own.curve, 0.3)):
            ax.fill_between(own.day, *values[::2], color=look["color"], alpha=alpha, linewidth=0)
        ax.plot(own.day, own.curve[1], color=look["color"], linewidth=1)
        readings = posterior.replicates[
            (posterior.experiment == name) & (posterior.observable == observable)
        ]
        dots: dict[str, Any] = look | {"markeredgecolor": "white", "label": style.plain(name)}
        if observable in estimated:
            dots = {"color": "black", "marker": "x", "label": "estimated, not measured"}
        days = np.repeat(readings.day.values, readings.sizes["replicate"])
        values = readings.values.ravel() / style.scale(observable)
        ax.plot(days, values, linestyle="", markersize=4, markeredgewidth=0.5, zorder=5, **dots)
    mark_events(ax, bands)
    ax.set_ylim(bottom=max(ax.get_ylim()[0], -0.04 * ax.get_ylim()[1]))
