"""A ridge for each day's histogram, under the models' densities."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import level_axis, style
from mct1evo.display.evidence import labels_in

_MOST_DAYS, _MOST_PANELS = 12, 6
_TALLEST, _CEILING = 1.1, 1.5  # of a histogram and of a model's line, in distances between ridges
_FILL: dict[str, Any] = {
    "facecolor": "#D4D4D4",
    "edgecolor": style.GREY,
    "linewidth": 0.5,
    "alpha": 0.9,
}
_DASHES = ("-", "--", ":", "-.")  # rivals that fit alike hide each other


def ridges(result: xr.Dataset, verdict: xr.Dataset, experiments: Sequence[str]) -> Figure:
    shown, title = experiments[:_MOST_PANELS], "MCT1 in single cells, measured and modelled"
    if len(shown) < len(experiments):
        title += f" ({len(shown)} of {len(experiments)} experiments)"
    by_day = [_daily_histograms(result, name) for name in shown]
    height = 0.7 + 0.48 * min(max(map(len, by_day)), _MOST_DAYS)
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    figure, axes = style.panels(len(shown), columns, title, height=height)
    looks = _looks(result, verdict)
    for ax, name, histograms in zip(axes, shown, by_day, strict=True):
        _draw(ax, result.sel(experiment=name), histograms, looks)
    style.shared_legend(figure, axes, columns=5)
    return figure


def _daily_histograms(result: xr.Dataset, experiment: str) -> xr.DataArray:
    """Return the replicates' mean, of shape (sample_day, bin)."""
    own = result.set_coords("sample_day").log_histogram
    own = own.isel(sample=(result.sample_experiment == experiment).values)
    return own.groupby("sample_day").mean()


def _looks(result: xr.Dataset, verdict: xr.Dataset) -> dict[str, dict[str, Any]]:
    """Return each model's line. The likeliest stands out, unless the verdict is withheld."""
    labels, looks = labels_in(verdict), {}
    ranked = len(labels) > 1 and not verdict.withheld.item()
    for index, name in enumerate(result.calibration.values.tolist()):
        label, best = style.plain(labels.get(name, name)), ranked and name == verdict.best.item()
        looks[name] = {
            "label": f"{label} (likeliest)" if best else label,
            "color": style.colour(index),
            "linestyle": _DASHES[index % len(_DASHES)],
            "linewidth": 1.7 if best else 0.9,
        }
    return looks


def _draw(
    ax: Axes, result: xr.Dataset, histograms: xr.DataArray, looks: Mapping[str, dict[str, Any]]
) -> None:
    """Draw one experiment, with its first day on top and one scale for all days."""
    count, title = len(histograms), style.plain(result.experiment.item())
    shown = histograms[np.linspace(0, count - 1, min(count, _MOST_DAYS)).round().astype(int)]
    # A pile in one bin must not flatten all else, so the third highest bin sets the scale.
    scale = _TALLEST / (np.sort(shown.values)[:, -3].max() or float(shown.max()) or 1)
    days, edges = shown.sample_day.values, result.log_edge.values
    for row, (day, heights) in enumerate(zip(days, shown.values, strict=True)):
        tops = np.minimum(scale * heights, _CEILING) - row
        ax.stairs(tops, edges, baseline=-row, fill=True, label="measured", zorder=row, **_FILL)
        for name, look in looks.items():
            curve = scale * result.log_density.sel(calibration=name, day=day).values
            if np.isfinite(curve).any():
                visible = np.where((curve > 0.005) & (curve < _CEILING), curve, np.nan)
                ax.plot(result.log_level, visible - row, zorder=row + 0.5, **look)
    level_axis.apply(ax, "x", edges[0], edges[-1])
    ax.set_yticks(-np.arange(len(days)), [f"Day {day:.3g}" for day in days], va="bottom")
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    kind = "log" if edges[0] > 0 else "arcsinh"
    ax.set(xlabel=f"MCT1 (a.u., {kind} axis)", ylim=(0.95 - len(days), _CEILING))
    ax.set_title(f"{title} ({len(days)} of {count} days)" if len(days) < count else title)
