"""The explanations' probabilities, with one thing changed in each row."""

from matplotlib.figure import Figure

from mct1evo.analyses.robustness import summary
from mct1evo.display import style
from mct1evo.display.data_sets import HEADINGS
from mct1evo.display.tables import Datasets


def probabilities(verdicts: Datasets) -> Figure:
    found = {data: summary.probabilities(verdict) for data, verdict in verdicts.items()}
    changes = list(dict.fromkeys(change for own in found.values() for change in own.index))
    title, height = "How far the probabilities move", 0.8 + 0.22 * len(changes)
    figure, axes = style.panels(len(found), len(found), title, height=height)
    for ax, (data, own) in zip(axes, found.items(), strict=True):
        places, shares = [changes.index(change) for change in own.index], 100 * own.fillna(0).values
        lefts = shares.cumsum(axis=1) - shares
        for index, label in enumerate(verdicts[data].label.values):
            colour = style.colour(index)
            ax.barh(places, shares[:, index], 0.75, lefts[:, index], color=colour, label=label)
        for change in own.index[own.isna().any(axis=1)]:
            ax.text(50, changes.index(change), "no verdict", ha="center", va="center")
        ax.set(title=HEADINGS[data], xlabel="Posterior probability (%)", xlim=(0, 100), yticks=[])
        ax.set_ylim(len(changes) - 0.5, -0.5)
    axes[0].set_yticks(range(len(changes)), changes, fontsize="medium")
    style.shared_legend(figure, axes)
    return figure
