"""Simulations beside the data."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.events import mark_events
from mct1evo.display.readings import draw_means, summary
from mct1evo.display.style import colour, marker, plain
from mct1evo.model.quantities import OBSERVABLES

_BANDS: dict[str, tuple[str, dict[str, Any]]] = {
    "independent": ("independent draws", {"alpha": 0.13, "linewidth": 0}),
    "refits": ("refits as they are", {"alpha": 0.45, "linewidth": 0}),
}
_DASHES = ("-", "--", "-.", ":")


def fit(
    measurements: xr.Dataset,
    simulation: xr.Dataset,
    ensembles: Mapping[str, xr.Dataset],
    *,
    calibration: str,
    cell_line: str,
    source: str,
) -> Figure:
    title = f"{plain(cell_line)}, calibration {calibration}: {source}"
    figure, axes = style.panels(len(OBSERVABLES) + 1, 3, title, height=2.1)
    for ax, name in zip(axes, OBSERVABLES, strict=False):
        for index, experiment in enumerate(simulation.experiment.values):
            run = _own_part(simulation, index)
            for kind, ensemble in ensembles.items():
                members = ensemble[name].isel(experiment=index).sel(day=run.day)
                low, high = np.percentile(members / style.scale(name), [2.5, 97.5], axis=0)
                label = f"95% of {len(members)} {_BANDS[kind][0]}" if index == 0 else None
                ax.fill_between(
                    run.day, low, high, color=colour(index), label=label, **_BANDS[kind][1]
                )
            values = run[name] / style.scale(name)
            ax.plot(run.day, values, color=colour(index), label=f"model, {plain(experiment)}")
        _draw_data(ax, measurements, simulation, cell_line, name)
        mark_events(ax, simulation)
    _draw_density(axes[-1], simulation)
    style.letter(axes)
    style.shared_legend(figure, axes[:-1], columns=3 if simulation.sizes["experiment"] > 1 else 4)
    return figure


def models(
    measurements: xr.Dataset, simulations: Mapping[str, xr.Dataset], *, cell_line: str, source: str
) -> Figure:
    title = f"{plain(cell_line)}, rival models: {source}"
    above = 3 * ceil((len(OBSERVABLES) + 1) / 3)  # with room for the legend
    figure, axes = style.panels(above + len(simulations), 3, title)
    curves, densities = axes[: len(OBSERVABLES)], axes[above:]
    for ax, name in zip(curves, OBSERVABLES, strict=True):
        for index, (model, simulation) in enumerate(simulations.items()):
            look: dict[str, Any] = {
                "color": colour(index),
                "linestyle": _DASHES[index % len(_DASHES)],
            }
            lines = ax.plot(simulation.day, simulation[name].T / style.scale(name), **look)
            lines[0].set_label(plain(model))
        first = next(iter(simulations.values()))
        _draw_data(ax, measurements, first, cell_line, name)
        mark_events(ax, first, [style.GREY] * first.sizes["experiment"])
    for ax, (model, simulation) in zip(densities, simulations.items(), strict=True):
        _draw_density(ax, simulation)
        ax.set_title(model)
    for ax in axes[len(curves) : above]:
        ax.set_axis_off()
    axes[len(curves)].legend(*style.legend_entries(curves), loc="center", fontsize="medium")
    style.letter([*curves, *densities])
    return figure


def _own_part(simulation: xr.Dataset, index: int) -> xr.Dataset:
    """An experiment from where it parts from the first one."""
    run, first = simulation.isel(experiment=index), simulation.isel(experiment=0)
    same = np.all([np.isclose(run[name], first[name], rtol=1e-6) for name in OBSERVABLES], axis=0)
    return run.isel(day=slice(max(int(np.argmin(same)) - 1, 0), None))


def _draw_data(
    ax: Axes, measurements: xr.Dataset, simulation: xr.Dataset, cell_line: str, observable: str
) -> None:
    for index, name in enumerate(simulation.experiment.values):
        means = summary(measurements, cell_line=cell_line, experiment=name, observable=observable)
        look: dict[str, Any] = {"color": "black", "markerfacecolor": "white" if index else "black"}
        draw_means(ax, means, fmt=marker(index), label=f"data, {plain(name)} (mean ± sd)", **look)
    ax.set(xlabel="Time (days)", ylabel=style.observable_label(observable))


def _draw_density(ax: Axes, simulation: xr.Dataset) -> None:
    levels, density = simulation.level.values / style.scale("mct1"), simulation.density.values
    for snapshot, (day, shade) in enumerate(
        zip(simulation.snapshot.values, style.ramp(simulation.sizes["snapshot"]), strict=True)
    ):
        first, *others = density[:, snapshot]
        ax.plot(levels, first, color=shade, label=f"{day:.3g}")
        for other in others:
            if not np.allclose(other, first, atol=1e-3 * first.max()):
                ax.plot(levels, other, color=shade, linestyle="--")
    shown = levels[density.max(axis=(0, 1)) > 2e-3 * density.max()]
    # The room on the right is the legend's.
    ax.set_xlim(shown[0], shown[-1] + 0.15 * np.ptp(shown))
    ax.set(
        xlabel=f"MCT1 level $y$ ({style.axis_unit('mct1')})", ylabel="Distribution $n$ (cells/a.u.)"
    )
    ax.legend(title="Day", loc="upper right", handlelength=1, labelspacing=0.2, borderaxespad=0)
