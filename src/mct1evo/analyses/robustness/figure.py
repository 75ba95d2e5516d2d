"""The models' probabilities, with one thing changed in each row."""

from matplotlib.figure import Figure

from mct1evo.analyses.robustness.summary import Results, weighings
from mct1evo.display import style
from mct1evo.display.data_sets import HEADINGS


def probabilities(results: Results) -> Figure:
    found = {data: weighings(models) for data, models in results.items()}
    variants = list(dict.fromkeys(variant for own in found.values() for variant in own))
    title, height = "How far the probabilities move", 0.8 + 0.22 * len(variants)
    figure, axes = style.panels(len(found), len(found), title, height=height)
    for ax, (data, own) in zip(axes, found.items(), strict=True):
        for variant, each in own.items():
            place, left = variants.index(variant), 0.0
            if each.faults:
                ax.text(50, place, "not converged", ha="center", va="center")
            for index, (name, share) in enumerate(each.probabilities.items()):
                ax.barh(place, 100 * share, 0.75, left, color=style.colour(index), label=name)
                left += 100 * share
        ax.set(title=HEADINGS[data], xlabel="Probability (%)", xlim=(0, 100), yticks=[])
        ax.set_ylim(len(variants) - 0.5, -0.5)
    axes[0].set_yticks(range(len(variants)), variants, fontsize="medium")
    style.shared_legend(figure, axes)
    return figure
