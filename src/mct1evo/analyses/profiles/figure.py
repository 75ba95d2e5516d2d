"""Each parameter's profile, with its intervals."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.style import colour
from mct1evo.model.intervals import central_interval
from mct1evo.model.quantities import parameter

TOP = 6  # of the axis of a profile's rise


def profiles(
    result: xr.Dataset,
    fit: xr.Dataset,
    refits: xr.Dataset | None,
    *,
    calibration: str,
    given: Mapping[str, Any],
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
        for source, table in given.items():
            if row := table.get(name):
                _draw_interval(ax, 2, (row["lower"], row["upper"]), f"{source} bootstrap")
        log = parameter(name).log_scale and upper > 12 * lower > 0
        margin = (upper / lower) ** 0.04 if log else 0.04 * (upper - lower)
        ends = (lower / margin, upper * margin) if log else (lower - margin, upper + margin)
        style.number_axis(ax, "x", *ends, log=log)
        verdict = profile.verdict.item()
        ax.set_title(verdict if verdict == "flat" else f"bounded on {verdict}")
        ax.set(
            xlabel=style.parameter_label(fit[name]), ylim=(-2.6, TOP), yticks=range(0, TOP + 1, 2)
        )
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
