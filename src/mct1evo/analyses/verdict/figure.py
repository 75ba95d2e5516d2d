"""The explanations' probabilities."""

from collections.abc import Mapping

from matplotlib.figure import Figure

from mct1evo.display.probabilities import probabilities
from mct1evo.display.tables import Datasets


def explanations(explanations: Mapping[str, Datasets]) -> Figure:
    return probabilities(explanations, "What changes MCT1?")
