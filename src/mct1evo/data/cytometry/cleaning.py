"""The single, intact cells of a sample, by scatter alone.

They are taken to be one Gaussian cloud in the logarithms of forward scatter, side scatter and the
pulse's width. Debris is smaller, a dead cell is smaller and more granular, and a doublet is wider.
"""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtr, chdtri

from mct1evo.model.parameters import Array

Mask = NDArray[np.bool_]

FEWEST_EVENTS = 100
_KEPT, _CORE = 0.99, 0.8  # the shares of the cloud that are kept, and to which it is fitted
_MOST_FITTED, _MOST_STEPS = 10_000, 60
_LEAST_SD = 0.01  # of a logarithm
_FORWARD = re.compile(r"(?i)(fsc?|forward.?scatter)(?![a-z])")
_SIDE = re.compile(r"(?i)([sb]sc|ss|side.?scatter)(?![a-z])")
_HEIGHT = re.compile(r"(?i)[-_. ](h(lin|log)?|height|peak)\b")
_WIDTH = re.compile(r"(?i)[-_. ](w|width|tof)\b")


class Scatter(NamedTuple):
    """The numbers of the channels."""

    forward: int | None
    side: int | None
    pulse: int | None  # a height or a width, which tells doublets from large cells

    @property
    def channels(self) -> list[int]:
        return [] if self.forward is None else [n for n in self if n is not None]


def scatter_of(names: list[str]) -> Scatter:
    def kinds(pattern: re.Pattern[str]) -> tuple[list[int], list[int], list[int]]:
        own = [n for n, name in enumerate(names) if pattern.match(name)]
        heights, widths = ([n for n in own if kind.search(names[n])] for kind in (_HEIGHT, _WIDTH))
        return [n for n in own if n not in heights + widths], heights, widths

    sizes, pulses = [], []
    for areas, heights, widths in map(kinds, (_FORWARD, _SIDE)):
        sizes.append(next(iter(areas + heights), None))
        pulses += heights * bool(areas) + widths
    pulses += [n for n, name in enumerate(names) if re.fullmatch(r"(?i)(pulse.?)?width", name)]
    return Scatter(sizes[0], sizes[1], next(iter(pulses), None))


def single_cells(scatter: Array, on_scale: Mask, sizes: int) -> Mask:
    """Which rows to keep. The first `sizes` columns are forward and any side scatter.

    Rows off the scale do not shape the gate.
    """
    usable: Mask = np.asarray((np.isfinite(scatter) & (scatter > 0)).all(axis=1))
    points = np.log(np.where(usable[:, None], scatter, 1))
    fitted = points[usable & on_scale]
    if len(fitted) < FEWEST_EVENTS / 2:
        raise ValueError("its scatter is mostly off the scale; set data.cytometry.clean to false")
    fitted = fitted[:: len(fitted) // _MOST_FITTED + 1]
    clouds = [_cloud(fitted, level) for level in (0.15, 0.35, 0.55, 0.75, 0.9)]

    def merit(cloud: tuple[Array, Array, Mask]) -> float:
        """Summed size lets cells beat more numerous debris. Two clouds taken as one are diffuse."""
        return float(np.exp(fitted[cloud[2], 0]).sum() / np.linalg.det(cloud[1]) ** 0.25)

    best = max(clouds, key=merit)
    # Many doublets make a cloud of their own, with twice the scatter of the single cells.
    halves = [
        c for c in clouds if np.allclose(best[0][:sizes] - c[0][:sizes], np.log(2), atol=0.15)
    ]
    centre, spread, _ = next((c for c in halves if 2 * c[2].sum() > best[2].sum()), best)
    return usable & (_distances(points, centre, spread) <= chdtri(points.shape[1], 1 - _KEPT))


def _cloud(points: Array, level: float) -> tuple[Array, Array, Mask]:
    """The centre, covariance and core of the cloud nearest to this quantile of size."""
    count, size = points.shape
    band = points[np.argsort(points[:, 0])[int((level - 0.1) * count) : int((level + 0.1) * count)]]
    near = _distances(points, np.median(band, axis=0), np.eye(size))
    core, reach = near <= np.quantile(near, 0.15), chdtri(size, 1 - _CORE)
    widening = _CORE / chdtr(size + 2, reach)  # a core is narrower than its cloud
    least = np.diag([max(_LEAST_SD, _step(axis)) ** 2 for axis in points.T])
    for _ in range(_MOST_STEPS):
        centre = points[core].mean(axis=0)
        spread = widening * np.cov(points[core].T, ddof=0) + least
        core, before = _distances(points, centre, spread) <= reach, core
        if (core == before).all():
            break
    return centre, spread, core


def _step(values: Array) -> float:
    """Between the middle value and the next. A cloud must not shrink onto one of a coarse scale."""
    middle = np.sort(values)[len(values) // 2]
    return float(min(np.abs(values[values != middle] - middle), default=0))


def _distances(points: Array, centre: Array, spread: Array) -> Array:
    """Mahalanobis's, squared."""
    return (((points - centre) @ np.linalg.inv(spread)) * (points - centre)).sum(axis=1)
