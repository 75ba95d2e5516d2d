"""Whether one tube's cells form two peaks, from a mixture of two Gaussians on log10 of the level.

A fitted mixture always has two components. They count as peaks only if its density has two modes,
the smaller holds 5%, and the brighter is not the doublets of the other. Events at zero or below,
and piles at either end of the scale, shape no peak: they only join the nearer one's share.
"""

import math
import warnings
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from mct1evo.data.cytometry.statistics import LEVELS, Summary
from mct1evo.model.parameters import Array

LEAST_SHARE = 0.05
FEWEST_EVENTS = 100
CLEAR_VALLEY = 3.0  # standard errors of counting, by which it lies below both peaks
_DOUBLET_RATIO, _MOST_DOUBLETS = (1.7, 2.6), 1 / 3  # triplets raise the ratio above 2
_POINTS = 500  # evenly spaced quantiles that stand for the events
_STRAYS = 0.005  # the share at each end that is not fitted
_STARTS = (0.1, 0.5, 0.9)  # the low shares from which the mixture is fitted
_LEAST_SD = 0.01  # decades
_WORST_GAP = 0.2  # between cumulative distributions, if a tube is to consist of known peaks


class Tube(NamedTuple):
    """The events that lie on the scale."""

    logs: Array  # log10 of the level, sorted, of shape (point,); empty if there are too few
    below: float  # the share of all events that lie under them
    above: float
    events: float  # that they stand for

    def of_all(self, low_share: float) -> float:
        """Return the low peak's share of all events, from its share of those on the scale."""
        return self.below + low_share * (1 - self.below - self.above)


class Mixture(NamedTuple):
    """Each field has the shape (2,), with the low component first."""

    weights: Array
    means: Array
    sds: Array

    def densities(self, logs: Array) -> Array:
        """Return each component's weighted density, of shape (point, 2)."""
        scores = (logs[:, None] - self.means) / self.sds
        return self.weights * np.exp(-(scores**2) / 2) / (self.sds * math.sqrt(2 * math.pi))

    def landmarks(self) -> Array:
        """Return the low mode, the valley and the high mode; nothing if there is one mode."""
        logs = np.linspace(self.means[0] - self.sds[0], self.means[1] + self.sds[1], 400)
        rises = np.diff(self.densities(logs).sum(axis=1)) > 0
        turns = logs[1:-1][rises[1:] != rises[:-1]]
        return turns if len(turns) == 3 else turns[:0]


class Peaks(NamedTuple):
    mixture: Mixture
    depth: float  # of the valley in the events themselves, in standard errors of counting


def tube_of(summary: Summary) -> Tube:
    """Rebuild a sample's events from its quantiles."""
    quantiles, levels = np.array(summary.quantiles), np.array(LEVELS)
    inside = (quantiles > max(0, quantiles[0])) & (quantiles < quantiles[-1])
    inside &= (levels >= _STRAYS) & (levels <= 1 - _STRAYS - summary.at_top / summary.kept)
    # A coarse scale repeats values. Each is put at its middle rank, so that it makes no spike.
    values, which = np.unique(quantiles[inside], return_inverse=True)
    first, last = levels[inside][[0, -1]] if len(values) > 2 else (0, 0)
    if (events := summary.kept * (last - first)) < FEWEST_EVENTS:
        return Tube(np.empty(0), 0, 0, 0)
    ranks = np.bincount(which, levels[inside]) / np.bincount(which)
    edges = np.r_[first, (ranks[1:] + ranks[:-1]) / 2, last]
    logs = np.log10(np.r_[values[0], (values[1:] + values[:-1]) / 2, values[-1]])
    wanted = first + (last - first) * (np.arange(_POINTS) + 0.5) / _POINTS
    return Tube(np.interp(wanted, edges, logs), first, 1 - last, events)


def two_peaks(tube: Tube) -> Peaks | None:
    """Return the mixture with the deepest valley among those that count, if any does."""
    mixtures = [_fitted(tube.logs, share) for share in _STARTS] if len(tube.logs) else []
    found = [Peaks(own, _depth(tube, own)) for own in mixtures if _counts(tube, own)]
    return max(found, key=lambda peaks: peaks.depth, default=None)


def share_between(tube: Tube, peaks: Mixture) -> float:
    """Return the low share of a tube that consists of another's peaks, and otherwise NaN."""
    if not len(tube.logs):
        return math.nan
    low, high = ndtr((tube.logs[:, None] - peaks.means) / peaks.sds).T
    excess = (np.arange(_POINTS) + 0.5) / _POINTS - high
    shares = np.linspace(0, 1, 501)[:, None]
    gaps = excess - shares * (low - high)
    best = np.square(gaps).sum(axis=1).argmin()
    return tube.of_all(shares[best, 0]) if np.abs(gaps[best]).max() < _WORST_GAP else math.nan


def _fitted(logs: Array, low_share: float) -> Mixture:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    parts = np.split(logs, [round(low_share * len(logs))])
    model = GaussianMixture(
        2,
        covariance_type="spherical",
        tol=1e-5,
        reg_covar=_LEAST_SD**2,
        init_params="random_from_data",  # the cheapest; the three below replace what it draws
        weights_init=[low_share, 1 - low_share],
        means_init=[[part.mean()] for part in parts],
        precisions_init=[1 / (part.var() + _LEAST_SD**2) for part in parts],
        random_state=0,
    )
    with warnings.catch_warnings():
        # It is slow only where the components overlap so far that they are one peak.
        warnings.simplefilter("ignore", ConvergenceWarning)
        model.fit(logs[:, None])
    order = model.means_[:, 0].argsort()
    return Mixture(model.weights_[order], model.means_[order, 0], model.covariances_[order] ** 0.5)


def _counts(tube: Tube, mixture: Mixture) -> bool:
    ratio, share = 10 ** np.diff(mixture.means)[0], tube.of_all(mixture.weights[0])
    doublets = _DOUBLET_RATIO[0] < ratio < _DOUBLET_RATIO[1] and 1 - share < _MOST_DOUBLETS
    large = min(*mixture.weights, share, 1 - share) >= LEAST_SHARE
    return bool(large and not doublets and len(mixture.landmarks()))


def _depth(tube: Tube, mixture: Mixture) -> float:
    """Count the events in equal windows at the landmarks: a flat top also fits as two modes."""
    landmarks = mixture.landmarks()
    reach = np.diff(landmarks).min() / 2
    ends = np.interp([landmarks - reach, landmarks + reach], tube.logs, np.linspace(0, 1, _POINTS))
    low, valley, high = tube.events * (ends[1] - ends[0])
    return float((min(low, high) - valley) / math.sqrt(min(low, high) + valley + 1))
