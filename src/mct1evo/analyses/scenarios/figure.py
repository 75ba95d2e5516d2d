"""Equilibria, sweeps and constant media."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.events import mark_events
from mct1evo.display.style import colour, marker, observable_label, scale

MOMENTS = ("cells", "mct1", "mct1_variance")


def _medium_label(medium: xr.Dataset) -> str:
    return f"G = {float(medium.medium_glucose):.4g}, L = {float(medium.medium_lactate):.5g} mM"


def equilibria(result: xr.Dataset, *, source: str) -> Figure:
    title = f"Equilibria in a constant medium: {source}"
    figure, axes = style.panels(3, 3, title, height=2.6)
    for ax, name in zip(axes, MOMENTS, strict=True):
        values = result[name].values.T / scale(name)
        known = values[np.isfinite(values)]
        # Next to a spent medium the variance grows without bound, and would wash out the rest.
        low, high = np.percentile(known, [0, 99]) if len(known) else (0, 1)
        norm = Normalize(low, high if high > low else low + 1)
        mesh = ax.pcolormesh(result.glucose, result.lactate, values, norm=norm, rasterized=True)
        figure.colorbar(mesh, location="top", label=observable_label(name), extend="max")
        for index in range(result.sizes["medium"]):
            medium = result.isel(medium=index)
            ax.plot(
                medium.medium_glucose,
                medium.medium_lactate,
                marker(index),
                color=colour(index),
                markersize=7,
                markeredgecolor="white",
                clip_on=False,
                zorder=5,
                label=_medium_label(medium),
            )
        ax.set(xlabel=observable_label("glucose"), ylabel=observable_label("lactate"))
    style.shared_legend(figure, axes)
    return figure


def sweeps(result: xr.Dataset, *, source: str) -> Figure:
    parameters, names = list(dict.fromkeys(result.parameter.values)), (*MOMENTS, "lactate")
    title = f"One parameter varied at a time: {source}"
    figure, axes = style.panels(4 * len(parameters), 4, title, height=1.8)
    for row, parameter in enumerate(parameters):
        runs = result.isel(run=result.parameter.values == parameter)
        for ax, name in zip(axes[4 * row :], names, strict=False):
            shades = style.ramp(runs.sizes["run"])
            for values, value, shade in zip(
                runs[name].values, runs.value.values, shades, strict=True
            ):
                ax.plot(result.day, values / scale(name), color=shade, label=f"{value:g}")
            ax.set(xlabel="Time (days)", ylabel=observable_label(name))
            mark_events(ax, result, [style.GREY])
        axes[4 * row + 3].legend(
            title=style.parameter_label(result[parameter]),
            loc="center left",
            bbox_to_anchor=(1, 0.5),
            handlelength=1,
        )
    return figure


def constant_media(result: xr.Dataset, *, source: str) -> Figure:
    """In the rescaled level x."""
    origin, width = float(result.y_L), float(result.y_H - result.y_L)
    rescaled = {
        "cells": (lambda v: v / scale("cells"), observable_label("cells")),
        "mct1": (lambda v: (v - origin) / width, "Rescaled mean MCT1"),
        "mct1_variance": (lambda v: v / width**2, "Rescaled MCT1 variance"),
    }
    title = f"Approach to equilibrium in a constant medium: {source}"
    figure, axes = style.panels(3 + result.sizes["medium"], 3, title, height=2.1)
    for index, below in enumerate(axes[3:]):
        medium = result.isel(medium=index)
        for ax, (name, (rescale, label)) in zip(axes, rescaled.items(), strict=False):
            look: dict[str, Any] = {
                "color": colour(index),
                "label": f"grid solver, {_medium_label(medium)}",
            }
            ax.plot(result.day, rescale(medium[name].sel(solver="grid")), linewidth=2.2, **look)
            _draw_exact(ax, result.day, rescale(medium[name].sel(solver="exact")))
            settled = rescale(medium[f"equilibrium_{name}"])
            ax.plot(
                result.day[-1],
                settled,
                "*",
                color=colour(index),
                markersize=10,
                markeredgecolor="black",
            )
            ax.set(xlabel="Time (days)", ylabel=label)
        x, density = (medium.level - origin) / width, medium.density * width / scale("cells")
        for day, shade in zip(
            result.snapshot.values, style.ramp(result.sizes["snapshot"]), strict=True
        ):
            at_day = density.sel(snapshot=day)
            below.plot(x, at_day.sel(solver="grid"), color=shade, linewidth=2.2, label=f"{day:g}")
            below.plot(x, at_day.sel(solver="exact"), "k--", linewidth=0.7)
        below.set_xlim(float(x[0]), float(x[-1] + 0.3 * (x[-1] - x[0])))
        below.set(title=_medium_label(medium), xlabel="Rescaled MCT1 level $x$")
        below.set_ylabel(f"Distribution $n$ ({style.axis_unit('cells')})")
        below.legend(
            title="Day", loc="upper right", handlelength=1, labelspacing=0.2, borderaxespad=0
        )
    axes[2].plot(
        [], [], "*", color="white", markersize=10, markeredgecolor="black", label="equilibrium"
    )
    style.letter(axes)
    style.shared_legend(figure, axes[:3], columns=3)
    return figure


def _draw_exact(ax: Axes, days: xr.DataArray, values: xr.DataArray) -> None:
    ax.plot(days, values, "k--", linewidth=0.7, label="moment equations")
