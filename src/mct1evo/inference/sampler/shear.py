"""Coordinates in which the posterior's ridges are straight.

Precise data fix sums and products of parameters, which leaves thin and curved ridges. So each
coordinate is shifted by a function of those that the data fix less. That keeps volumes.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper, kernel

KNEES = (-0.8, 0.2, 1.0)  # in sd, where a coordinate's effect may bend
SHAPES = 3 + len(
    KNEES
)  # 1, the coordinate, the same levelling off far out, and a ramp for each knee
LEAST_GAIN = 9.0  # a term must explain this many times what chance does
MOST_TERMS = 14  # curved ones, of a coordinate


@helper
def _fill_shapes(values: Array, shapes: Array) -> None:
    for p in range(len(values)):
        level = values[p] / math.sqrt(1.0 + 0.1 * values[p] * values[p])
        shapes[0, p], shapes[1, p], shapes[2, p] = 1.0, values[p], level
        for k, knee in enumerate(KNEES):
            shapes[3 + k, p] = 0.5 * (level - knee + math.sqrt((level - knee) ** 2 + 0.2))


@kernel
def _shift(across: Array, terms: Any, factors: Array, undo: bool, shapes: Array) -> None:
    """In place, by (coordinate, point). A term is its coordinate and two rows of `shapes`."""
    shift, term = np.empty(across.shape[1]), 0
    for k in range(len(across)):
        shift.fill(0.0)
        while term < len(terms) and terms[term, 0] == k:
            first, second, factor = shapes[terms[term, 1]], shapes[terms[term, 2]], factors[term]
            for p in range(len(shift)):
                shift[p] += factor * first[p] * second[p]
            term += 1
        values = across[k]
        for p in range(len(shift) * undo):
            values[p] += shift[p]
        _fill_shapes(values, shapes[k * SHAPES :])
        for p in range(len(shift) * (not undo)):
            values[p] -= shift[p]


@cache
def _candidates(size: int) -> tuple[Any, Any]:
    """Pairs of rows of the shapes, the straight ones first, and the last coordinate in each."""
    pairs = [(0, 0), *((k * SHAPES + 1, 0) for k in range(size))]
    for k in range(size):
        pairs += [(k * SHAPES + 3 + knee, 0) for knee in range(len(KNEES))]
        pairs.append((k * SHAPES + 1, k * SHAPES + 1))
        for j in range(k):
            pairs += [(k * SHAPES + a, j * SHAPES + b) for a, b in ((2, 2), (4, 2), (2, 4))]
    return np.array(pairs), np.array([-1] + [first // SHAPES for first, _ in pairs[1:]])


@kernel
def _choose(gram: Array, last: Any, size: int, effective: float, factors: Array) -> None:
    """Least squares for each coordinate: on those before it, and on the best curved terms."""
    count = len(gram)
    basis, chosen = (
        np.empty((size + MOST_TERMS + 1, count)),
        np.empty(size + MOST_TERMS + 1, np.int64),
    )
    spare, overlap = np.empty(count), np.empty(count)
    for k in range(size):
        for i in range(count):
            spare[i], overlap[i] = gram[i, i] + 1e-4, gram[1 + k, i]
        known = 0
        while known <= k + MOST_TERMS:
            best, gain = known, LEAST_GAIN * overlap[1 + k] / effective
            if known > k:
                best = -1
                for i in range(1 + size, count):
                    if last[i] < k and overlap[i] ** 2 > gain * spare[i]:
                        best, gain = i, overlap[i] ** 2 / spare[i]
                if best < 0:
                    break
            row, scale = basis[known], spare[best] ** -0.5
            for i in range(count):
                row[i] = gram[best, i]
            row[best] += 1e-4
            for j in range(known):
                part, earlier = basis[j, best], basis[j]
                for i in range(count):
                    row[i] -= part * earlier[i]
            along = overlap[best] * scale
            for i in range(count):
                row[i] *= scale
                spare[i], overlap[i] = spare[i] - row[i] ** 2, overlap[i] - along * row[i]
            chosen[known], spare[best], known = best, math.inf, known + 1
        for j in range(known - 1, -1, -1):
            total = basis[j, 1 + k]
            for later in range(j + 1, known):
                total -= basis[j, chosen[later]] * factors[k, chosen[later]]
            factors[k, chosen[j]] = total / basis[j, chosen[j]]


def _widest_first(covariance: Array) -> list[int]:
    left, order = list(range(len(covariance))), []
    precision = np.linalg.inv(covariance + 1e-12 * np.eye(len(covariance)))
    while left:
        order.append(k := max(left, key=lambda i: precision[i, i]))
        left.remove(k)
        precision = precision - np.outer(precision[k], precision[k]) / precision[k, k]
    return order[::-1]


class Shear:
    """Fitted to weighted places, which count as so many `effective` ones. At 0 it is linear."""

    def __init__(self, places: Array, shares: Array, effective: float) -> None:
        deviations, size = places - (middle := shares @ places), places.shape[1]
        covariance = (deviations.T * shares) @ deviations
        self._order = _widest_first(covariance)
        self._middle = middle[self._order, None]
        self._sds = np.sqrt(np.diag(covariance) + 1e-12)[self._order, None]
        self.log_volume = float(np.log(self._sds).sum())
        pairs, last = _candidates(size)
        self._terms, self._factors = np.empty((0, 3), np.int64), np.empty(0)
        shapes = np.empty((size * SHAPES, len(places)))
        _shift(self._standard(places), self._terms, self._factors, False, shapes)
        single = shapes.astype(np.float32)
        features = single[pairs[:, 0]] * (single * np.sqrt(shares, dtype=np.float32))[pairs[:, 1]]
        factors = np.zeros((size, len(pairs)))
        _choose((features @ features.T).astype(float), last, size, effective, factors)
        coordinates, chosen = np.nonzero(factors)
        self._terms = np.column_stack([coordinates, pairs[chosen]])
        self._factors = factors[coordinates, chosen]

    def _standard(self, places: Array) -> Array:
        return np.ascontiguousarray((places.T[self._order] - self._middle) / self._sds)

    def _shifted(self, across: Array, *, undo: bool) -> Array:
        shapes = np.ones((len(across) * SHAPES, across.shape[1]))
        _shift(across, self._terms, self._factors, undo, shapes)
        return across

    def straight(self, places: Array) -> Array:
        return self._shifted(self._standard(places), undo=False).T

    def curved(self, straight: Array) -> Array:
        places = np.empty(straight.shape)
        across = self._shifted(straight.T.copy(), undo=True)
        places[:, self._order] = (across * self._sds + self._middle).T
        return places
