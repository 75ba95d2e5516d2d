"""The bootstrap distribution of each parameter."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.model.intervals import bandwidth, central_interval
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import parameter

LEAST_RANGE = 0.2  # of an axis, as a share of the value, so that its tick labels stay short


def refitted(fit: xr.Dataset, refits: xr.Dataset, *, calibration: str) -> Figure:
    title = f"Calibration {calibration}: our {refits.sizes['refit']} bootstrap refits"
    figure, axes = style.panels(fit.sizes["parameter"], 4, title, height=1.45)
    for ax, name in zip(axes, fit.parameter.values, strict=True):
        values, box = refits[name].values, fit.sel(parameter=name)
        bounds = float(box.lower_bound), float(box.upper_bound)
        _draw_sample(ax, name, values, float(fit[name]), bounds)
        mean, sd = values.mean(), values.std(ddof=1)
        _draw_statistics(ax, fit[name], mean, sd, central_interval(values))
    style.shared_legend(figure, axes, columns=6)
    return figure


def tabulated(
    fit: xr.Dataset, *, calibration: str, source: str, table: Mapping[str, Mapping[str, float]]
) -> Figure:
    """Where the refits are not at hand, only a table of them."""
    title = f"Calibration {calibration}: the {source} bootstrap statistics"
    figure, axes = style.panels(len(table), 4, title, height=1.45)
    for ax, (name, row) in zip(axes, table.items(), strict=True):
        values, optimum = np.linspace(row["lower"], row["upper"], 100), float(fit[name])
        density = np.exp(-0.5 * ((values - row["mean"]) / row["sd"]) ** 2)
        ax.fill_between(values, density, color=style.SKY, label="normal, cut to the interval")
        _set_range(ax, min(row["lower"], optimum), max(row["upper"], optimum), log=False)
        _draw_statistics(ax, fit[name], row["mean"], row["sd"], (row["lower"], row["upper"]))
    style.shared_legend(figure, axes)
    return figure


def _set_range(ax: Axes, lower: float, upper: float, *, log: bool) -> None:
    margin = (upper / lower) ** 0.06 if log else 0.06 * (upper - lower)
    ends = (lower / margin, upper * margin) if log else (lower - margin, upper + margin)
    style.number_axis(ax, "x", *ends, log=log)


def _draw_sample(
    ax: Axes, name: str, values: Array, optimum: float, bounds: tuple[float, float]
) -> None:
    lower, upper = min(values.min(), optimum), max(values.max(), optimum)
    size = upper if bounds[0] > 0 else max(upper, 0.05 * bounds[1])
    widening = max(0, LEAST_RANGE * size - (upper - lower)) / 2
    lower, upper = max(0, lower - widening), upper + widening
    log = parameter(name).log_scale and upper > 12 * lower > 0
    scaled, unscaled = (np.log, np.exp) if log else (np.asarray, np.asarray)
    sample, edges = scaled(values), np.linspace(scaled(lower), scaled(upper), 22)
    counts, _ = np.histogram(np.clip(sample, edges[0], edges[-1]), edges)
    ax.stairs(counts / counts.max(), unscaled(edges), fill=True, color=style.SKY, label="refits")
    step = edges[1] - edges[0]
    if (width := bandwidth(sample)) > step / 4:  # a narrower one is a spike, which the bar shows
        grid = np.linspace(edges[0], edges[-1], 200)
        kernels = np.exp(-0.5 * ((grid[:, None] - sample) / width) ** 2) / np.sqrt(2 * np.pi)
        density = kernels.sum(axis=1) * step / width / counts.max()
        ax.plot(unscaled(grid), density / max(density.max(), 1), color=style.BLUE, label="density")
    _set_range(ax, lower, upper, log=log)
    for bound in bounds:
        if ax.get_xlim()[0] <= bound <= ax.get_xlim()[1]:
            ax.axvline(bound, color=style.GREY, linestyle=":", linewidth=1, label="bound")


def _draw_statistics(
    ax: Axes, optimum: xr.DataArray, mean: float, sd: float, interval: tuple[float, float]
) -> None:
    ax.plot(interval, [1.14, 1.14], "|-", color=style.GREEN, markersize=6, label="95% interval")
    ax.plot([max(mean - sd, ax.get_xlim()[0]), mean + sd], [1.3, 1.3], color="black", linewidth=0.9)
    ax.plot(mean, 1.3, "o-", color="black", linewidth=0.9, label="mean ± sd")
    ax.plot(optimum, 1.47, "v", color=style.VERMILLION, markersize=5, label="optimum")
    ax.set(xlabel=style.parameter_label(optimum), ylim=(0, 1.6), yticks=[0, 1])
    if ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
        ax.set_ylabel("Relative frequency")
