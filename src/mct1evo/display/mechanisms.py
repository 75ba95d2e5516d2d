"""What the evidence for rival models says of each mechanism."""

from enum import StrEnum

import numpy as np
import xarray as xr

from mct1evo.display.evidence import Weighing, mechanisms, weigh
from mct1evo.display.tables import Datasets
from mct1evo.model.quantities import OBSERVABLES

MECHANISMS = ("signalling", "fluctuation")
LARGEST_MISS = 0.2  # of an observable's size, for a model to count as following the data


class Standing(StrEnum):
    NEEDED = "needed"
    EXCLUDED = "ruled out"
    OPEN = "neither needed nor ruled out"


def standing(mechanism: str, posteriors: Datasets, weighing: Weighing) -> tuple[Standing, float]:
    """And its probability. Only a model that was tried and ruled out settles anything."""
    having = {name for name in posteriors if mechanism in mechanisms(posteriors[name])}
    lacking, out = set(posteriors) - having, set(weighing.ruled_out)
    probability = sum(weighing.probabilities[name] for name in having)
    if lacking and lacking <= out:
        return Standing.NEEDED, probability
    return Standing.EXCLUDED if having and having <= out else Standing.OPEN, probability


def misses(posterior: xr.Dataset, predicted: np.ndarray) -> dict[str, np.ndarray]:
    """How far predictions by (..., point) lie outside the replicates, for each observable.

    It is the root mean square over the points, as a share of the observable's largest value.
    """
    replicates, names = posterior.replicates.values, posterior.observable.values
    ends = np.nanmin(replicates, axis=1), np.nanmax(replicates, axis=1)
    squares = (predicted - np.clip(predicted, *ends)) ** 2
    return {
        name: np.sqrt(squares[..., names == name].mean(axis=-1)) / float(scale)
        for name, scale in zip(posterior.quantity.values, posterior.scale.values, strict=True)
    }


def poor_fit(posteriors: Datasets) -> str:
    """The least bad of models that all fail is no answer."""
    if (weighing := weigh(posteriors)).outcome == "unconverged":
        return ""
    best = posteriors[weighing.best]
    typical = misses(best, np.median(best.predicted.values, axis=(0, 1)))
    for name, miss in typical.items():
        if miss > LARGEST_MISS:
            meaning = OBSERVABLES[name].meaning
            return f"even the best model misses the {meaning} by {float(miss):.0%} of its size"
    return ""
