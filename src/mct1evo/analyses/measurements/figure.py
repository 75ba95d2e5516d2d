"""Figures of the measurements alone."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.events import draw_marks
from mct1evo.display.readings import draw_means, readings_of, summary
from mct1evo.display.style import colour, marker, plain


def _by_experiment(ax: Axes, measurements: xr.Dataset, **labels: str) -> None:
    for index, name in enumerate(pd.unique(measurements.experiment.values)):
        means = summary(measurements, experiment=name, **labels)
        draw_means(ax, means, color=colour(index), marker=marker(index), label=plain(name))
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
    measured = set(own.observable)
    names = [name for name in ("cells", "glucose", "lactate") if name in measured]
    title = f"{plain(cell_line)}: cells and medium (mean ± sd)"
    figure, axes = style.panels(len(names), len(names), title, height=2.1)
    for ax, name in zip(axes, names, strict=True):
        _by_experiment(ax, measurements, cell_line=cell_line, observable=name)
        draw_marks(ax, shown, own.day.max())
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
        ax.set_title(plain(line))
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
    experiments = list(pd.unique(measurements.experiment.values))
    for line, ax in axes.items():
        readings = readings_of(measurements, cell_line=line, observable=observable)
        groups = readings.groupby(["experiment", "day"]).value
        for position, ((name, _), raw) in enumerate(groups):
            values = raw / style.scale(observable)
            look: dict[str, Any] = {"color": colour(experiments.index(name)), "label": plain(name)}
            ax.bar(position, values.mean(), 0.6, yerr=np.nan_to_num(values.std()), **look)
            offsets = np.linspace(-0.2, 0.2, len(values))
            ax.plot(position + offsets, values, "o", color="black", markerfacecolor="white")
        days = [f"{day:.3g}" for _, day in groups.groups]
        every = len(days) // 15 + 1
        ax.set_xticks(range(0, len(days), every), days[::every])
        ax.set(xlabel="Day", ylabel=style.observable_label(observable))
    style.shared_legend(figure, list(axes.values()))
    return figure
