"""Marks on a time axis for what is done to a culture."""

import json
from collections.abc import Sequence
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from mct1evo.display import style
from mct1evo.model.events import KINDS

_DASHES: dict[str, Any] = dict(
    zip(KINDS, [(5, 2), (1, 1.5), (5, 1.5, 1, 1.5), (10, 1.5), (2.5, 4)], strict=True)
)
_WIDTH = 0.7  # points


def mark_events(ax: Axes, run: xr.Dataset, colours: Sequence[str] | None = None) -> None:
    """Those of a simulation, by default in the colour of each experiment."""
    if colours is None and "experiment" in run.coords:
        colours = [style.look_of(name)["color"] for name in run.experiment.values]
    draw_marks(ax, json.loads(run.attrs.get("events", "[]")), float(run.day.max()), colours)


def draw_marks(
    ax: Axes, marks: Sequence[Sequence[Any]], last_day: float, colours: Sequence[str] | None = None
) -> None:
    """Draw each event as an upright line, which cannot be taken for a reading, dashed by its kind.

    `marks` holds each experiment's pairs of day and kind. Those of one day stand side by side.
    """
    drawn: dict[float, int] = {}
    for index, own in enumerate(marks):
        colour = colours[index] if colours else style.colour(index)
        for day, kind in (mark for mark in own if mark[0] < last_day):
            drawn[day] = drawn.get(day, -1) + 1
            figure: Any = ax.figure
            aside = 2 * _WIDTH * drawn[day]
            place = offset_copy(ax.get_xaxis_transform(), figure, x=aside, units="points")
            look: dict[str, Any] = {"dashes": _DASHES[kind], "linewidth": _WIDTH}
            ax.plot([day, day], [0, 1], color=colour, transform=place, zorder=1, **look)
            ax.plot([], [], color=style.GREY, label=kind, **look)
