"""The rate at which a share changes, with days and replicates as the units of error."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mct1evo.model.intervals import QUANTILES
from mct1evo.model.parameters import Array


class Trend(NamedTuple):
    rate: float = math.nan  # a day
    lower: float = math.nan  # of the 95% interval
    upper: float = math.nan


def trend(shares: pd.DataFrame) -> Trend:
    """Return the least-squares slope of the daily means, from a row for each day and a column for
    each replicate. Cells may be NaN. The interval takes three days.

    Its variance is that of the days about the line, which holds what a day's tubes share, plus
    that of the replicates' own slopes, which holds what a culture keeps from day to day. The
    degrees of freedom are Satterthwaite's. A tube's own error is in both, which errs on the safe
    side.
    """
    means = shares.mean(axis=1).dropna()
    if len(means) < 2:
        return Trend()
    rate, variance = _line(means.index.to_numpy(), means.to_numpy())
    if len(means) < 3:
        return Trend(rate)
    parts = [(variance, len(means) - 2)]
    deviations = [own.dropna() for _, own in shares.sub(means, axis=0).items()]
    slopes = [_line(own.index.to_numpy(), own.to_numpy())[0] for own in deviations if len(own) > 1]
    if len(slopes) > 1:
        parts.append((float(np.var(slopes, ddof=1)) / len(slopes), len(slopes) - 1))
    if not (total := sum(part for part, _ in parts)):
        return Trend(rate, rate, rate)
    freedom = 1 / sum((part / total) ** 2 / count for part, count in parts)
    reach = float(stdtrit(freedom, QUANTILES[-1])) * math.sqrt(total)
    return Trend(rate, rate - reach, rate + reach)


def _line(days: Array, values: Array) -> tuple[float, float]:
    """Return the least-squares slope and its variance."""
    centred = days - days.mean()
    slope = centred @ values / (centred @ centred)
    residuals = values - values.mean() - slope * centred
    variance = residuals @ residuals / max(len(days) - 2, 1) / (centred @ centred)
    return float(slope), float(variance)
