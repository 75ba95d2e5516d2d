"""Parameter sets that are spread much as the posterior is, for the sampler to start from.

Each is a least-squares fit to the readings plus noise, drawn towards a random point of the prior
(randomised maximum likelihood; Oliver, He and Reynolds, 1996). The errors start large, and shrink
to what the better fits leave. Tempering then corrects what this gets wrong.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtr

from mct1evo.data.points import Point
from mct1evo.inference.likelihood import error_unit, summaries
from mct1evo.inference.noise import NOISE_BOUNDS
from mct1evo.model.parameters import Array

ITERATIONS, FIRST_ERROR, SHRINK = 36, 0.2, 0.8
STUCK = 30  # a fit whose cost is this far above that of the best tenth starts again from a good one
NUDGE = 3e-3  # of a probit, for the slopes
DAMPINGS = np.array([0.1, 1, 10])  # are tried at once, times the one that last did best
ERROR_SPREAD = 0.5  # of the logarithm of an error, between the sets


def noisy_fits(
    predict: Callable[[Array], Array],
    size: int,
    points: Sequence[Point],
    scales: Array,
    count: int,
    rng: np.random.Generator,
) -> Array:
    """In the unit cube, whose rows `predict` takes. `scales` holds S for each point.

    There are fewer than `count` if some got stuck far from the data.
    """
    mean, squares, replicates = summaries(points)
    unit, names = error_unit(mean, scales), np.array([point.observable for point in points])
    groups = (names[:, None] == np.unique(names)).astype(float)
    averaging = groups @ (groups / groups.sum(axis=0)).T
    of_means = squares / unit**2 / np.maximum(replicates - 1, 1) / replicates
    least = np.sqrt(of_means @ averaging).clip(NOISE_BOUNDS[0])

    def misfits(places: Array) -> Array:
        values = predict(ndtr(places.reshape(-1, size))).reshape(*places.shape[:-1], -1)
        return np.nan_to_num((values - mean) / unit, nan=1e3).clip(-1e3, 1e3)

    centres, noise = rng.standard_normal((count, size)), rng.standard_normal((count, len(points)))
    own = np.exp(ERROR_SPREAD * rng.standard_normal((count, groups.shape[1]))) @ groups.T
    places, damping, rows = 0.5 * centres, np.ones(count), np.arange(count)
    now = misfits(places)
    for iteration in range(ITERATIONS):
        left = np.quantile(np.sqrt(now**2 @ averaging), 0.3, axis=0)
        annealed = FIRST_ERROR * SHRINK**iteration
        errors = own * np.maximum(np.minimum(left, FIRST_ERROR), np.maximum(least, annealed))
        slopes = misfits(places[:, None] + NUDGE * np.eye(size)) - now[:, None]
        slopes /= NUDGE * errors[:, None]
        normal = slopes @ slopes.transpose(0, 2, 1)
        downhill = centres - places - (slopes @ (now / errors - noise)[..., None])[..., 0]
        dampings = damping * DAMPINGS[:, None]
        steps = np.linalg.solve(
            normal + (1 + dampings)[..., None, None] * np.eye(size), downhill[..., None]
        )
        tried = np.concatenate([places + steps[..., 0], places[None]])
        found = np.concatenate([misfits(tried[:-1]), now[None]])
        costs = ((found / errors - noise) ** 2).sum(axis=-1) + ((tried - centres) ** 2).sum(axis=-1)
        best = costs.argmin(axis=0)
        places, now = tried[best, rows], found[best, rows]
        damping = np.maximum(damping * np.append(DAMPINGS, 100)[best], 0.3)
        stuck = costs[best, rows] > np.quantile(costs[best, rows], 0.1) + STUCK
        if iteration in (ITERATIONS // 2, 2 * ITERATIONS // 3):
            others = rng.choice(rows[~stuck], stuck.sum())
            places[stuck], now[stuck], damping[stuck] = places[others], now[others], 100
    return ndtr(places[~stuck])
