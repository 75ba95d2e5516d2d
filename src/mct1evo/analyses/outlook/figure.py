"""The chance that mean MCT1 has reached y_H, over time."""

import numpy as np
from matplotlib.figure import Figure

from mct1evo.analyses.outlook.summary import cases
from mct1evo.display import style
from mct1evo.display.data_sets import HEADINGS
from mct1evo.display.evidence import labels_in
from mct1evo.display.tables import Datasets

_DASHES = {"": "-", "fluctuation": "--", "signalling": ":"}


def chances(results: Datasets, verdicts: Datasets) -> Figure:
    title = "When mean MCT1 reaches its fittest level, $y_H$"
    figure, axes = style.panels(len(results), len(results), title, height=2.4)
    for ax, (data, result) in zip(axes, results.items(), strict=True):
        horizon, names = float(result.horizon), result.calibration.values.tolist()
        times = np.geomspace(min(1, horizon / 100), horizon, 300)
        for name, off, days in cases(result):
            shares = 100 * (days[:, None] <= times).mean(axis=0)
            label = labels_in(verdicts[data])[name] + (f", {off} off" if off else "")
            ax.plot(times, shares, _DASHES[off], color=style.colour(names.index(name)), label=label)
        style.number_axis(ax, "x", times[0], horizon, log=True)
        ax.set(title=HEADINGS[data], xlabel="Time (days)", ylim=(-3, 103))
    axes[0].set_ylabel("Chance of having reached it (%)")
    if any(ax.lines for ax in axes):
        style.shared_legend(figure, axes, columns=3)
    return figure
