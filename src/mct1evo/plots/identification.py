"""Which parameters the data fix, which ones matter, and whether their intervals hold."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.model.intervals import central_interval
from mct1evo.model.quantities import OBSERVABLES, PARAMETERS
from mct1evo.plots import style
from mct1evo.plots.style import colour, marker

TOP = 6  # of the axis of a profile's rise


def profiles(
    result: xr.Dataset,
    fit: xr.Dataset,
    refits: xr.Dataset | None = None,
    *,
    calibration: str,
    table: Mapping[str, Mapping[str, float]] | None,
) -> Figure:
    title = f"Calibration {calibration}: profile likelihoods across the bounds, and 95% intervals"
    figure, axes = style.panels(result.sizes["parameter"], 4, title, height=1.55)
    for ax, name in zip(axes, result.parameter.values, strict=True):
        profile, box = result.sel(parameter=name), fit.sel(parameter=name)
        lower, upper = float(box.lower_bound), float(box.upper_bound)
        ax.plot(
            profile.value,
            profile.R - result.best_R,
            ".-",
            color="black",
            markersize=2,
            linewidth=0.9,
        )
        ax.axhline(float(result.threshold), color=style.GREY, linestyle=":", label="95% threshold")
        limits = float(profile.lower.fillna(lower)), float(profile.upper.fillna(upper))
        _draw_interval(ax, 0, limits, "profile")
        if refits is not None:
            _draw_interval(ax, 1, central_interval(refits[name].values), "bootstrap")
        if table and name in table:
            _draw_interval(
                ax, 2, (table[name]["lower"], table[name]["upper"]), "published bootstrap"
            )
        log = PARAMETERS[name].log_scale and upper > 12 * lower > 0
        margin = (upper / lower) ** 0.04 if log else 0.04 * (upper - lower)
        ends = (lower / margin, upper * margin) if log else (lower - margin, upper + margin)
        style.number_axis(ax, "x", *ends, log=log)
        verdict = profile.verdict.item()
        ax.set_title(verdict if verdict == "flat" else f"bounded on {verdict}")
        ax.set(xlabel=style.parameter_label(name), ylim=(-2.6, TOP), yticks=range(0, TOP + 1, 2))
    for ax in axes[::4]:
        ax.set_ylabel("Rise of R")
    style.shared_legend(figure, axes)
    return figure


def _draw_interval(ax: Axes, row: int, ends: tuple[float, float], label: str) -> None:
    ax.plot(
        ends,
        [-0.7 * (row + 1)] * 2,
        "|-",
        color=colour(row),
        linewidth=2,
        markersize=4,
        label=label,
    )


def _symbols(names: np.ndarray) -> list[str]:
    return [f"${PARAMETERS[name].symbol}$" for name in names]


def sensitivity(result: xr.Dataset) -> Figure:
    title = "Total Sobol indices, with their 95% confidence limits"
    figure, axes = style.panels(result.sizes["observable"], 1, title, height=1.15)
    positions, days = np.arange(result.sizes["parameter"]), result.day.values
    width = 0.8 / len(days)
    for ax, name in zip(axes, result.observable.values, strict=True):
        for index, (day, shade) in enumerate(zip(days, style.ramp(len(days)), strict=True)):
            indices = result.sel(observable=name, day=day)
            ax.bar(
                positions - 0.4 + width * (index + 0.5),
                indices.ST,
                width,
                yerr=indices.ST_conf,
                color=shade,
                error_kw={"elinewidth": 0.5, "capsize": 0},
                label=f"day {day:.3g}",
            )
        ax.set_xticks(positions, _symbols(result.parameter.values), fontsize="medium")
        ax.set(title=OBSERVABLES[name].meaning, ylabel="Total index", yticks=[0, 0.5, 1])
        ax.set_ylim(0, min(max(1.0, ax.get_ylim()[1]), 1.5))
    style.shared_legend(figure, axes, columns=8)
    return figure


def coverage(result: xr.Dataset) -> Figure:
    counts = np.unique(result.replicates)
    title = "Simulated data: how often a 95% interval holds the true value"
    figure, axes = style.panels(len(counts), 1, title)
    positions = np.arange(result.sizes["parameter"])
    for ax, count in zip(axes, counts, strict=True):
        covered = result.covered.isel(simulated_experiment=result.replicates.values == count)
        for index, kind in enumerate(result.interval.values):
            share = 100 * covered.sel(interval=kind).mean("simulated_experiment")
            ax.plot(
                positions + 0.2 * index - 0.1, share, marker(index), color=colour(index), label=kind
            )
        ax.axhline(95, color=style.GREY, linestyle=":", label="95%")
        ax.set_xticks(positions, _symbols(result.parameter.values), fontsize="medium")
        ax.set_title(f"{count} replicates, {len(covered)} simulated experiments")
        ax.set(ylabel="Coverage (%)", ylim=(-5, 105))
    style.shared_legend(figure, axes)
    return figure
