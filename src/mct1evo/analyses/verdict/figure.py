"""The explanations' probabilities."""

import xarray as xr
from matplotlib.figure import Figure

from mct1evo.display.probabilities import probabilities
from mct1evo.inference.weighing import Weighing


def explanations(verdict: xr.Dataset, data: str) -> Figure:
    shares = verdict.probability.to_series().dropna().to_dict()
    found = Weighing(shares, verdict.explanation.values[verdict.lost].tolist(), {})
    labels = [label[0].upper() + label[1:] for label in verdict.label.values]
    return probabilities({data: found}, labels, "What changes MCT1?")
