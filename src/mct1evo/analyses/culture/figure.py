"""What was measured, under the likeliest model."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.bands import draw_bands, measured_in
from mct1evo.display.evidence import best_in_words
from mct1evo.display.tables import Datasets


def data_and_fit(
    verdict: xr.Dataset, posteriors: Datasets, bands: Datasets, whole: xr.Dataset
) -> Figure:
    """`whole` is a posterior of all the readings, some of which `posteriors` may leave out."""
    posterior = posteriors[name := verdict.best.item()]
    title = f"The data, and {best_in_words(verdict)}"
    title += "" if posterior.converged else " (not converged)"
    observables = measured_in(posterior)
    columns = 2 if len(observables) == 4 else min(len(observables), 3)
    figure, axes = style.panels(len(observables), columns, title, height=2.6 if columns < 2 else 2)
    for ax, observable in zip(axes, observables, strict=True):
        draw_bands(ax, posterior, bands[name], observable)
        days = posterior.day[posterior.observable == observable]
        left_out = whole.replicates[(whole.observable == observable) & ~whole.day.isin(days)]
        if left_out.size:
            places = np.repeat(left_out.day.values, left_out.sizes["replicate"])
            values = left_out.values.ravel() / style.scale(observable)
            ax.plot(places, values, "x", color=style.GREY, label="suspect day, left out")
            low, high = ax.get_ylim()
            ax.set_ylim(min(low, 0.95 * np.nanmin(values)), max(high, 1.05 * np.nanmax(values)))
        ax.set(xlabel="Time (days)", ylabel=style.observable_label(observable))
    style.shared_legend(figure, axes, columns=5)
    return figure
