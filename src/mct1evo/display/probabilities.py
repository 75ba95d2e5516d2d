"""A bar for each model's probability."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.data_sets import HEADINGS
from mct1evo.display.evidence import chance
from mct1evo.inference.weighing import Weighing


def probabilities(weighings: Mapping[str, Weighing], labels: Sequence[str], title: str) -> Figure:
    """Draw a panel for each set of data. One without probabilities says so."""
    count = len(weighings)
    figure, axes = style.panels(count, count, title, height=0.5 + 0.4 * len(labels))
    for ax, (data, found) in zip(axes, weighings.items(), strict=True):
        ax.set(title=HEADINGS[data], xlim=(0, 100), ylim=(len(labels) - 0.5, -0.5), yticks=[])
        ax.set_xlabel("Posterior probability (%)")
        if not found.probabilities:
            words = "No probabilities: the text says why"
            ax.text(0.5, 0.5, words, ha="center", transform=ax.transAxes)
        for place, (name, share) in enumerate(found.probabilities.items()):
            ax.barh(place, 100 * share, 0.65, color=style.colour(place))
            label = f"{chance(share)}: lost" if name in found.lost else chance(share)
            look: dict[str, Any] = {"ha": "right", "color": "white"} if share > 0.75 else {}
            ax.text(100 * share + (-2 if look else 2), place, label, va="center", **look)
    axes[0].set_yticks(range(len(labels)), labels, fontsize="medium")
    axes[0].tick_params(axis="y", length=0)
    return figure
