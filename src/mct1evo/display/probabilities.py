"""A bar for each model's probability."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from mct1evo.display import style
from mct1evo.display.data_sets import HEADINGS, MEASURED
from mct1evo.display.evidence import chance, told_apart
from mct1evo.display.tables import Datasets
from mct1evo.inference.verdict import weigh


def probabilities(rivals: Mapping[str, Datasets], title: str) -> Figure:
    """`rivals` are by data and model."""
    names = told_apart(rivals[MEASURED])
    figure, axes = style.panels(len(rivals), len(rivals), title, height=0.5 + 0.45 * len(names))
    for ax, (data, own) in zip(axes, rivals.items(), strict=True):
        found = weigh(own)
        ax.set(title=HEADINGS[data], xlim=(0, 100), ylim=(len(names) - 0.5, -0.5), yticks=[])
        ax.set_xlabel("Probability (%)")
        if found.faults:
            words = "No answer: the sampling\nhas not converged"
            ax.text(0.5, 0.5, words, ha="center", transform=ax.transAxes)
        for place, (name, share) in enumerate(found.probabilities.items()):
            ax.barh(place, 100 * share, 0.65, color=style.colour(place))
            label, inside = chance(share) + ": lost" * (name in found.ruled_out), share > 0.75
            look: dict[str, Any] = {"ha": "right", "color": "white"} if inside else {}
            ax.text(100 * share + (-2 if inside else 2), place, label, va="center", **look)
    labels = [n if words == n else f"{words.capitalize()}\n({n})" for n, words in names.items()]
    axes[0].set_yticks(range(len(names)), labels, fontsize="medium")
    axes[0].tick_params(axis="y", length=0)
    return figure
