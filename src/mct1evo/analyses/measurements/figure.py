"""Figures of the measurements alone."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from mct1evo.data.measurements import UNNAMED_CELL_LINE
from mct1evo.display import style
from mct1evo.display.events import draw_marks
from mct1evo.display.readings import draw_means, readings_of, summary
from mct1evo.display.style import plain

_MARKER_LABELS = {"mct1": "mean MCT1", "mct1_variance": "MCT1 variance"}


def _by_experiment(ax: Axes, measurements: xr.Dataset, **labels: str) -> None:
    for name in pd.unique(measurements.experiment.values):
        means = summary(measurements, experiment=name, **labels)
        draw_means(ax, means, **style.look_of(name), label=plain(name))
    ax.set_xlabel("Time (days)")
    ax.set_xlim(
        right=1.05 * float(measurements.day.max()), left=-0.05 * float(measurements.day.max())
    )


def culture(measurements: xr.Dataset, cell_line: str, marks: dict[str, Any]) -> Figure:
    own = readings_of(measurements, cell_line=cell_line)
    own = own[own.observable.isin(["cells", "glucose", "lactate"])]
    shown: list[Any] = [
        marks.get(name, []) if name in set(own.experiment) else []
        for name in pd.unique(measurements.experiment.values)
    ]
    colours = [style.look_of(name)["color"] for name in pd.unique(measurements.experiment.values)]
    measured = set(own.observable)
    names = [name for name in ("cells", "glucose", "lactate") if name in measured]
    title = style.of_line(cell_line, "cells and medium (mean ± sd)")
    figure, axes = style.panels(len(names), len(names), title, height=2.1)
    for ax, name in zip(axes, names, strict=True):
        _by_experiment(ax, measurements, cell_line=cell_line, observable=name)
        draw_marks(ax, shown, own.day.max(), colours)
        ax.set_ylabel(style.observable_label(name))
    style.letter(axes)
    style.shared_legend(figure, axes)
    return figure


def _panel_for_each_line(
    measurements: xr.Dataset, observable: str, title: str
) -> tuple[Figure, dict[str, Axes]]:
    lines = readings_of(measurements, observable=observable).cell_line.unique()
    figure, axes = style.panels(len(lines), min(len(lines), 2), title, height=2.3)
    for ax, line in zip(axes, lines, strict=True):
        ax.set_title(plain(line) * (line != UNNAMED_CELL_LINE))
    return figure, dict(zip(lines, axes, strict=True))


def series(measurements: xr.Dataset, observable: str) -> Figure:
    unit = readings_of(measurements, observable=observable).unit.iloc[0]
    figure, axes = _panel_for_each_line(
        measurements, observable, f"{plain(observable)} (mean ± sd)"
    )
    for line, ax in axes.items():
        _by_experiment(ax, measurements, cell_line=line, observable=observable)
        ax.set_ylabel(plain(f"{observable} ({unit})" if unit else observable))
    style.shared_legend(figure, list(axes.values()))
    return figure


def bars(measurements: xr.Dataset, observable: str) -> Figure:
    title = "MCT1 by flow cytometry (mean ± sd, and each replicate)"
    figure, axes = _panel_for_each_line(measurements, observable, title)
    for line, ax in axes.items():
        readings = readings_of(measurements, cell_line=line, observable=observable)
        groups = readings.groupby(["experiment", "day"]).value
        for position, ((name, _), raw) in enumerate(groups):
            values = raw / style.scale(observable)
            look: dict[str, Any] = {"color": style.look_of(name)["color"], "label": plain(name)}
            ax.bar(position, values.mean(), 0.6, yerr=np.nan_to_num(values.std()), **look)
            offsets = np.linspace(-0.2, 0.2, len(values))
            ax.plot(position + offsets, values, "o", color="black", markerfacecolor="white")
        days = [f"{day:.3g}" for _, day in groups.groups]
        every = len(days) // 15 + 1
        ax.set_xticks(range(0, len(days), every), days[::every])
        ax.set(xlabel="Day", ylabel=style.observable_label(observable))
    style.shared_legend(figure, list(axes.values()))
    return figure


def _views(gates: xr.Dataset) -> list[tuple[xr.Dataset, int]]:
    """A panel for each sample's second and third channel, against its first."""
    samples = (gates.isel(sample=number) for number in range(gates.sizes["sample"]))
    return [(sample, axis) for sample in samples for axis in (1, 2) if sample.channel[axis]]


def _draw_gate(ax: Axes, sample: xr.Dataset, axis: int) -> None:
    dots, inside = sample.value.values[:, [0, axis]], sample.inside.values
    for shown, look, label in (
        (~inside, style.VERMILLION, "left out"),
        (inside, style.BLUE, "kept"),
    ):
        ax.plot(*dots[shown].T, ".", color=look, markersize=2, markeredgewidth=0, rasterized=True)
        ax.plot([], [], "o", color=look, label=label)
    for which, values in zip("xy", dots[np.isfinite(dots).all(axis=1)].T, strict=True):
        log = (values > 0).mean() > 0.95
        low, high = values[values > 0].min() if log else values.min(), values.max()
        style.number_axis(ax, which, low - 0.1 * abs(low), high + 0.1 * abs(high) + 1e-9, log=log)
        getattr(ax, f"{which}axis").set_major_formatter(EngFormatter(sep=""))
    ax.set(xlabel=plain(sample.channel[0].item()), ylabel=plain(sample.channel[axis].item()))
    name = textwrap.shorten(sample["name"].item(), 60, placeholder="…")
    name += f": {sample.share.item():.0%}\N{NO-BREAK SPACE}kept"
    ax.set_title(plain(textwrap.fill(name, 28)) if axis == 1 else "", fontsize="small")


def gates(gates: xr.Dataset, first: int, count: int) -> Figure:
    views = _views(gates.isel(sample=slice(first, first + count)))
    figure, axes = style.panels(len(views), min(len(views), 4), "The gate of each file", height=1.6)
    for ax, view in zip(axes, views, strict=True):
        _draw_gate(ax, *view)
    style.shared_legend(figure, axes)
    return figure


def overview(measurements: xr.Dataset, gates: xr.Dataset) -> Figure:
    """Every reading, with a line for each replicate, and then every gate."""
    table = measurements.to_dataframe()
    parts, views = list(table.groupby(["cell_line", "observable"], sort=False)), _views(gates)
    count = len(parts) + len(views)
    columns = 4 if views and count > 3 else min(count, 2 if count == 4 else 3)
    blank = -len(parts) % columns * (columns == 4)  # so that the gates start a row
    figure, axes = style.panels(count + blank, columns, "The measurements as they were read")
    for ax, ((line, observable), part) in zip(axes, parts, strict=False):
        for (name, _), course in part.groupby(["experiment", "replicate"], sort=False):
            look = style.look_of(str(name))
            ax.plot(course.day, course.value, linewidth=0.6, label=plain(name), **look)
        unit = part.unit.iloc[0] * (part.unit.iloc[0] != observable)
        quantity = _MARKER_LABELS.get(str(observable), observable)
        ax.set(xlabel="Time (days)", ylabel=plain(f"{quantity} ({unit})" if unit else quantity))
        ax.set_title(plain(line) * (table.cell_line.nunique() > 1))
        ax.yaxis.set_major_formatter(style.short_number)
    for ax in axes[len(parts) : len(parts) + blank]:
        ax.set_axis_off()
    for ax, view in zip(axes[len(parts) + blank :], views, strict=True):
        _draw_gate(ax, *view)
    style.shared_legend(figure, axes)
    return figure
