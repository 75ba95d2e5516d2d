"""What was measured, under the likeliest model."""

from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.bands import draw_bands, measured_in
from mct1evo.display.tables import Datasets
from mct1evo.inference.verdict import likeliest


def data_and_fit(posteriors: Datasets, bands: Datasets) -> Figure:
    posterior = posteriors[name := likeliest(posteriors)]
    title = f"The data, and {'the likeliest model' if len(posteriors) > 1 else 'the model'}, {name}"
    title += "" if posterior.converged else " (not converged)"
    observables = measured_in(posterior)
    columns = 2 if len(observables) == 4 else min(len(observables), 3)
    figure, axes = style.panels(len(observables), columns, title, height=2.6 if columns < 2 else 2)
    for ax, observable in zip(axes, observables, strict=True):
        draw_bands(ax, posterior, bands[name], observable)
        ax.set(xlabel="Time (days)", ylabel=style.observable_label(observable))
    style.shared_legend(figure, axes, columns=5)
    return figure
