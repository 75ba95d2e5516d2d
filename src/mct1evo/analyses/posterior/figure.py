"""The models' probabilities, and the posterior of the parameters and of the errors."""

from collections.abc import Iterator, Mapping
from math import ceil
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.data_sets import MEASURED
from mct1evo.display.probabilities import probabilities
from mct1evo.display.tables import Datasets
from mct1evo.inference.weighing import weigh
from mct1evo.model.intervals import QUANTILES
from mct1evo.model.quantities import OBSERVABLES, in_order

Posteriors = Mapping[str, Datasets]  # by data and calibration
BINS = 30


def models(rivals: Posteriors) -> Figure:
    weighings = {data: weigh(own) for data, own in rivals.items()}
    return probabilities(weighings, list(rivals[MEASURED]), "The models as they are written")


def _series(posteriors: Posteriors) -> Iterator[tuple[xr.Dataset, dict[str, Any]]]:
    """Each calibration, and the first one again with the estimates."""
    for data, own in posteriors.items():
        for index, (name, posterior) in enumerate(own.items()):
            if data == MEASURED or index == 0:
                label = name + ", with the variance estimates" * (data != MEASURED)
                label += "" if posterior.converged else " (not converged)"
                colour = style.colour(index) if data == MEASURED else "black"
                yield posterior, {"color": colour, "label": label}


def marginals(posteriors: Posteriors) -> Figure:
    series = list(_series(posteriors))
    names = in_order({name for posterior, _ in series for name in posterior.parameter.values})
    title = "Each parameter before and after the data"
    figure, axes = style.panels(
        len(names), ceil(len(names) / ceil(len(names) / 5)), title, height=1.2
    )
    for ax, name in zip(axes, names, strict=True):
        own = [(p.sel(parameter=name), look) for p, look in series if name in p.parameter]
        for prior, look in own:
            spacing = np.geomspace if prior.log_uniform else np.linspace
            places = spacing(float(prior.lower_bound), float(prior.upper_bound), 2 * BINS + 1)
            counts, _ = np.histogram(prior[name], places[::2])
            ax.plot(places[1::2], counts / counts.mean(), linewidth=1, **look)
        ax.axhspan(0, 1, color="0.88", linewidth=0, zorder=0, label="prior")
        lower = min(float(prior.lower_bound) for prior, _ in own)
        upper = max(float(prior.upper_bound) for prior, _ in own)
        style.number_axis(ax, "x", lower, upper, log=bool(own[0][0].log_uniform), ticks=2)
        ax.set(
            xlabel=style.parameter_label(own[0][0][name]),
            yticks=[],
            ylim=(0, max(2, ax.get_ylim()[1])),
        )
        ax.spines.left.set_visible(False)
    style.shared_legend(figure, axes, columns=6)
    return figure


def errors(posteriors: Posteriors) -> Figure:
    series = list(_series(posteriors))
    names = [name for name in OBSERVABLES if any(name in p.quantity for p, _ in series)]
    figure, axes = style.panels(
        2, 2, "The errors, as learned from the data", height=0.8 + 0.35 * len(names)
    )
    titles = {"tau": "Day error, τ", "sigma": "Replicate error, σ"}
    for ax, (level, title) in zip(axes, titles.items(), strict=True):
        for index, (posterior, look) in enumerate(series):
            lower, median, upper = 100 * np.quantile(posterior[level], QUANTILES, axis=(0, 1))
            places = np.array([names.index(name) for name in posterior.quantity.values])
            shifted = places + 0.7 * ((index + 0.5) / len(series) - 0.5)
            reach = [median - lower, upper - median]
            ax.errorbar(median, shifted, xerr=reach, fmt="o", capsize=0, elinewidth=0.8, **look)
        ax.set_xlim(left=0)
        ax.set(
            title=title, xlabel="Share of the value (%)", ylim=(len(names) - 0.5, -0.5), yticks=[]
        )
    axes[0].set_yticks(
        range(len(names)), [OBSERVABLES[n].meaning for n in names], fontsize="medium"
    )
    style.shared_legend(figure, axes, columns=5)
    return figure
