"""From the settings to an optimiser."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mct1evo.inference.optimisers.interface import Optimum, Residuals
from mct1evo.inference.optimisers.local import CONVERGED
from mct1evo.inference.optimisers.multistart import multistart
from mct1evo.model.parameters import Array


def search(
    objective: Residuals,
    rng: np.random.Generator,
    *,
    optimiser: str,
    guesses: Sequence[Array] = (),
    tolerance: float = CONVERGED,
    **budget: Any,
) -> list[Optimum]:
    """Bayesian optimisation searches the whole box, as in the paper, and takes no guesses."""
    if optimiser == "bayesian":
        from mct1evo.inference.optimisers.bayesian import bayesian

        return bayesian(objective, rng, **budget)
    return multistart(objective, rng, guesses=guesses, tolerance=tolerance, **budget)
