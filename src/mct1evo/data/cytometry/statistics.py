"""What is kept of a file's events."""

import math
from typing import NamedTuple

# Quantiles, unlike bins, need no common scale to be pooled. These lie closer in the tails.
LEVELS = [math.sin(math.pi * step / 400) ** 2 for step in range(201)]


class Summary(NamedTuple):
    events: int
    kept: int  # by the gates; the rest is of these
    at_top: int  # of the scale
    mean: float
    variance: float
    quantiles: list[float]  # at LEVELS
    voltage: str
    treatment: str  # what was and was not done to the events
    carried: list[float]  # a few of the farthest events, and their share of the variance
    coarse: bool  # the values look like a display's, and not like a linear scale's
    axes: list[str]  # two or three channels that show the gate; none if all events are kept
    dots: list[list[float]]  # some events in those channels, and last whether each is kept
