"""Posterior predictive bands over the data: a row for each calibration."""

from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.bands import draw_bands, measured_in
from mct1evo.display.data_sets import DATA_TITLES, ESTIMATED
from mct1evo.display.tables import Datasets


def bands(posteriors: Datasets, bands: Datasets, *, data: str) -> Figure:
    names, title = measured_in(*posteriors.values()), f"Predictions, given {DATA_TITLES[data]}"
    figure, axes = style.panels(len(names) * len(bands), len(names), title, height=1.45)
    for row, (name, own) in enumerate(bands.items()):
        panels, posterior = axes[row * len(names) :][: len(names)], posteriors[name]
        for ax, observable in zip(panels, names, strict=True):
            draw_bands(ax, posterior, own, observable, ["mct1_variance"] * (data == ESTIMATED))
            if row == 0:
                ax.set_title(style.observable_label(observable).replace(" (", "\n("))
        note = "" if posterior.converged else "\n(not converged)"
        panels[0].set_ylabel(name + note, fontweight="bold")
    for ax in axes[-len(names) :]:
        ax.set_xlabel("Time (days)")
    style.shared_legend(figure, axes, columns=5)
    return figure
