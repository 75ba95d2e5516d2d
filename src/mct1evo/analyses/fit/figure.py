"""Simulations beside the data."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.events import mark_events
from mct1evo.display.readings import draw_means, readings_of, summary
from mct1evo.display.style import colour, plain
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
    names = _shown(measurements, cell_line)
    count = len(names) + ("mct1" in names)
    title = style.of_line(cell_line, f"calibration {calibration}: {source}")
    figure, axes = style.panels(count, min(count, 3), title, height=2.1)
    for ax, name in zip(axes, names, strict=False):
        for index, experiment in enumerate(simulation.experiment.values):
            run, own = _own_part(simulation, index), style.look_of(experiment)["color"]
            for kind, ensemble in ensembles.items():
                members = ensemble[name].isel(experiment=index).sel(day=run.day)
                low, high = np.percentile(members / style.scale(name), [2.5, 97.5], axis=0)
                label = f"95% of {len(members)} {_BANDS[kind][0]}" if index == 0 else None
                ax.fill_between(run.day, low, high, color=own, label=label, **_BANDS[kind][1])
            ax.plot(run.day, run[name] / style.scale(name), color=own)
        _draw_data(ax, measurements, simulation, cell_line, name)
        mark_events(ax, simulation)
    if "mct1" in names:
        _draw_density(axes[-1], simulation)
    style.letter(axes)
    style.shared_legend(figure, axes[: len(names)])
    return figure


def models(
    measurements: xr.Dataset, simulations: Mapping[str, xr.Dataset], *, cell_line: str, source: str
) -> Figure:
    """With one experiment, a colour is a model's. With several, it is an experiment's."""
    names, first = _shown(measurements, cell_line), next(iter(simulations.values()))
    count, several = (
        len(names) + len(simulations) * ("mct1" in names),
        first.sizes["experiment"] > 1,
    )
    title = style.of_line(cell_line, f"rival models: {source}")
    figure, axes = style.panels(count, min(count, 3), title, height=1.9 if count > 1 else 3)
    for ax, name in zip(axes, names, strict=False):
        for index, (model, simulation) in enumerate(simulations.items()):
            dashes = _DASHES[index % len(_DASHES)]
            for own, values in zip(first.experiment.values, simulation[name].values, strict=True):
                shade = style.look_of(own)["color"] if several else colour(index)
                ax.plot(simulation.day, values / style.scale(name), dashes, color=shade)
            ax.plot([], [], dashes, color="black" if several else shade, label=plain(model))
        _draw_data(ax, measurements, first, cell_line, name, black=not several)
        mark_events(ax, first, None if several else [style.GREY])
    for ax, (model, simulation) in zip(axes[len(names) :], simulations.items(), strict=False):
        _draw_density(ax, simulation)
        ax.set_title(model)
    style.letter(axes)
    style.shared_legend(figure, axes[: len(names)])
    return figure


def _shown(measurements: xr.Dataset, cell_line: str) -> list[str]:
    """What was measured. The marker's mean and variance go together."""
    measured = set(readings_of(measurements, cell_line=cell_line).observable)
    marker = {"mct1", "mct1_variance"}
    return [n for n in OBSERVABLES if n in measured or (n in marker and measured & marker)]


def _own_part(simulation: xr.Dataset, index: int) -> xr.Dataset:
    """An experiment from where it parts from the first one."""
    run, first = simulation.isel(experiment=index), simulation.isel(experiment=0)
    same = np.all([np.isclose(run[name], first[name], rtol=1e-6) for name in OBSERVABLES], axis=0)
    return run.isel(day=slice(max(int(np.argmin(same)) - 1, 0), None))


def _draw_data(
    ax: Axes,
    measurements: xr.Dataset,
    simulation: xr.Dataset,
    cell_line: str,
    observable: str,
    *,
    black: bool = False,
) -> None:
    for name in simulation.experiment.values:
        means = summary(measurements, cell_line=cell_line, experiment=name, observable=observable)
        look = style.look_of(name) | ({"color": "black"} if black else {})
        draw_means(ax, means, linestyle="", label=f"{plain(name)} (mean ± sd)", **look)
    ax.set(xlabel="Time (days)", ylabel=style.observable_label(observable))


def _draw_density(ax: Axes, simulation: xr.Dataset) -> None:
    """Draw the distributions as a cytometer shows them: cells per decade, on a log axis.

    That is ln(10) y n(y), so that equal areas hold equal numbers of cells. A Gaussian's tail below
    y = 0 has no place on this axis.
    """
    positive = simulation.isel(level=simulation.level.values > 0)
    levels = positive.level.values
    per_decade = np.log(10) * levels * positive.density.values / style.scale("cells")
    ax.set(xlabel="MCT1 level $y$ (a.u.)", ylabel=f"{style.axis_unit('cells')} per decade")
    if not (per_decade > 0).any():
        return
    names, dashed = simulation.experiment.values, {}
    for snapshot, (day, shade) in enumerate(
        zip(simulation.snapshot.values, style.ramp(simulation.sizes["snapshot"]), strict=True)
    ):
        first = per_decade[0, snapshot]
        ax.plot(levels, first, color=shade, label=f"{day:.3g}")
        for index, other in enumerate(per_decade[1:, snapshot]):
            if not np.allclose(other, first, atol=1e-3 * first.max()):
                dashed[names[index + 1]] = dashes = _DASHES[1 + index % (len(_DASHES) - 1)]
                ax.plot(levels, other, color=shade, linestyle=dashes)
    for name, dashes in dashed.items():
        ax.plot([], [], color=style.GREY, linestyle=dashes, label=plain(name))
    shown = levels[np.nanmax(per_decade, axis=(0, 1)) > 5e-3 * np.nanmax(per_decade)]
    # The room on the left is the legend's.
    style.number_axis(ax, "x", min(shown[0], shown[-1] / 50), 1.2 * shown[-1], log=True)
    ax.legend(title="Day", loc="upper left", handlelength=1.4, labelspacing=0.2, borderaxespad=0.2)
