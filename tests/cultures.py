"""The paper's experiments and parameter sets, and random ones."""

import numpy as np

from mct1evo.model.experiments import Experiment
from mct1evo.paper import published

SETS = published.parameter_sets()
START = {"cells": 1.5e6, "glucose": 5.52, "lactate": 1.67, "mct1": 15565, "mct1_variance": 8e6}
DEPRIVATION = Experiment(START)
RESCUE = Experiment(START, [{"day": 3, "glucose": 24.75, "lactate": 1.67}])
DAYS = np.arange(1.0, 6)


def drawn(space, seed, corners):
    """A parameter set of the search box, with this share of its values on a bound."""
    rng = np.random.default_rng(seed)
    units = rng.random(len(space.names))
    units = np.where(rng.random(len(units)) < corners, units.round(), units)
    return dict(zip(space.names, space.values(units).tolist(), strict=True))
