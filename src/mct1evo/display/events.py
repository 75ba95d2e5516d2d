"""Marks on a time axis for what is done to a culture."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from mct1evo.display import style
from mct1evo.model.events import KINDS

_MARKERS = dict(zip(KINDS, "svd><", strict=True))
_SIZE = 4  # points


def mark_events(ax: Axes, run: xr.Dataset, colours: Sequence[str] | None = None) -> None:
    """Those of a simulation, by default in the colour of each experiment."""
    if colours is None and "experiment" in run.coords:
        colours = [style.look_of(name)["color"] for name in run.experiment.values]
    draw_marks(ax, json.loads(run.attrs.get("events", "[]")), float(run.day.max()), colours)


def draw_marks(
    ax: Axes, marks: Sequence[Sequence[Any]], last_day: float, colours: Sequence[str] | None = None
) -> None:
    """`marks` holds each experiment's pairs of day and kind. Those of one day stand in a column."""
    drawn: dict[float, int] = {}
    for index, own in enumerate(marks):
        colour = colours[index] if colours else style.colour(index)
        for day, kind in (mark for mark in own if mark[0] < last_day):
            if day not in drawn:
                ax.axvline(day, color=style.GREY, linestyle=":", linewidth=0.5, zorder=0)
            drawn[day] = drawn.get(day, -1) + 1
            figure: Any = ax.figure
            raised = 1.3 * _SIZE * drawn[day]
            place = offset_copy(ax.get_xaxis_transform(), figure, y=raised, units="points")
            ax.plot(day, 1, color=colour, transform=place, clip_on=False, **_look(kind))
            ax.plot([], [], color=style.GREY, label=kind, **_look(kind))


def _look(kind: str) -> Mapping[str, Any]:
    return {"marker": _MARKERS[kind], "markersize": _SIZE, "linestyle": "", "markeredgewidth": 0}
