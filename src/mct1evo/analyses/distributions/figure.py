"""Histograms by day, under the models' densities."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.powers import power_of_ten

_MOST_PANELS = 12
_DASHES = ("-", "--", ":", "-.")  # rivals that fit alike hide each other


def histograms(result: xr.Dataset, experiment: str) -> Figure:
    samples = result.isel(sample=(result.sample_experiment == experiment).values)
    days = np.unique(samples.sample_day)
    shown = days[np.linspace(0, len(days) - 1, min(len(days), _MOST_PANELS)).round().astype(int)]
    title = f"MCT1 in {style.plain(experiment)}, measured and modelled"
    title += f" ({len(shown)} of {len(days)} days)" * (len(shown) < len(days))
    figure, axes = style.panels(len(shown), min(len(shown), 3), title, height=1.7)
    exponent = 3 * int(np.log10(np.abs(result.edge.values).max()) // 3)
    unit, factor = 10.0**exponent, f"{power_of_ten(exponent)} " * bool(exponent)
    for ax, day in zip(axes, shown, strict=True):
        own = samples.isel(sample=(samples.sample_day == day).values)
        heights = own.histogram.mean("sample") * unit
        ax.stairs(heights, result.edge / unit, fill=True, color="#CCCCCC", label="measured")
        for index, name in enumerate(result.calibration.values):
            density = result.density.sel(calibration=name, experiment=experiment, day=day)
            if density.notnull().any():
                dashes, colour = _DASHES[index % len(_DASHES)], style.colour(index)
                ax.plot(
                    result.level / unit,
                    density * unit,
                    dashes,
                    color=colour,
                    label=style.plain(name),
                )
        ax.set_ylim(0, min(ax.get_ylim()[1], 2.5 * float(heights.max())) or None)
        ax.set_title(f"Day {day:.3g}" + ", far from Gaussian" * bool(own.far.any()))
        ax.set(xlabel=f"MCT1 level ({factor}a.u.)", xlim=result.edge.values[[0, -1]] / unit)
    for ax in axes[::3]:
        ax.set_ylabel(f"Share of cells per {factor}a.u.")
    style.letter(axes)
    style.shared_legend(figure, axes, columns=5)
    return figure
