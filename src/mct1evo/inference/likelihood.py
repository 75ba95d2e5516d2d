"""The error model: a multivariate Student density of the days' means, in closed form.

Readings are transformed by h(y) = asinh(y / 0.05 S), and the marker's variance is replaced by the
tube's log CV. For one observable in one experiment, with n replicates on a day:

    r = the mean over the replicates of h(reading), less h(model)
    C = diag(τ₀² + s²/n) + D Dᵀ + τ₀² 11ᵀ

D holds the replicates' deviations from their days' means, and s is a replicate's scatter from day
to day. The last term is the error of a day 0 that the model takes as exact. Each observable's
residuals are normal with covariance k C, where ν/k is χ² with ν degrees of freedom.

It is a density given the replicates' differences, so it compares only models of the same data.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mct1evo.data.points import Point
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import Array

DAY_ERROR = 0.07  # τ₀, unless the config states another
FREEDOM = 10  # ν
DETECTION_LIMIT = 0.05  # the share of S below which errors no longer shrink with the reading
# The median absolute value of a standard normal, and of the difference of two.
MEDIAN_DEVIATION, MEDIAN_STEP = 0.6745, 0.954
MARKER = MEAN, VARIANCE = "mct1", "mct1_variance"


def scales_of(points: Sequence[Point], experiments: Iterable[Experiment]) -> dict[str, float]:
    """Return S for each measured observable: its largest point mean or day-0 value."""
    starts = [experiment.on_day_0 for experiment in experiments]
    sizes = {point.observable: [start[point.observable] for start in starts] for point in points}
    for point in points:
        sizes[point.observable].append(abs(point.mean))
    return {name: max(values) or 1.0 for name, values in sizes.items()}


def transformed(values: Any, observable: str, scale: float) -> Array:
    """Return h of values of any shape. For the marker's variance it is h of the sd."""
    if observable == VARIANCE:
        values, scale = np.sqrt(np.maximum(values, 0)), math.sqrt(scale)
    return np.arcsinh(values / (DETECTION_LIMIT * scale))


def untransformed(values: Array, observable: str, scale: float) -> Array:
    """Return the readings whose `transformed` values these are."""
    if observable == VARIANCE:
        return scale * (DETECTION_LIMIT * np.sinh(np.maximum(values, 0))) ** 2
    return DETECTION_LIMIT * scale * np.sinh(values)


def _median(values: Array) -> float:
    known = np.abs(values[np.isfinite(values)])
    return float(np.median(known)) if known.size else 0.0


class Series:
    """One observable's transformed readings in one experiment, for each day by replicate's label.

    `deviations` is e, of shape (day, replicate), with NaN where a reading is missing or alone.
    """

    def __init__(
        self,
        readings: Mapping[float, Mapping[str, float]],
        day_error: float,
        *,
        start_is_fitted: bool,
    ) -> None:
        self.days = np.array(sorted(readings))
        labels = sorted({label for own in readings.values() for label in own})
        table = np.array([[readings[day].get(k, np.nan) for k in labels] for day in self.days])
        counts = np.isfinite(table).sum(axis=1)
        self.means = np.nanmean(table, axis=1)
        unbiased = np.sqrt(counts / np.where(counts > 1, counts - 1, np.nan))
        self.deviations = (table - self.means[:, None]) * unbiased[:, None]
        scatter = _median(np.diff(self.deviations[counts > 1], axis=0)) / MEDIAN_STEP
        lasting = np.nan_to_num(self.deviations) / counts[:, None]
        self.start_is_fitted = start_is_fitted
        self.covariance = np.diag(day_error**2 + scatter**2 / counts) + lasting @ lasting.T
        if not start_is_fitted:
            self.covariance += day_error**2


class ErrorModel:
    """The likelihood of these points. Predictions are of shape (row, point) throughout.

    `scales` holds S by observable. In the experiments named in `fitted_starts`, the marker's
    distribution on day 0 is fitted.
    """

    def __init__(
        self,
        points: Sequence[Point],
        scales: Mapping[str, float],
        day_error: float = DAY_ERROR,
        fitted_starts: Collection[str] = (),
    ) -> None:
        self.day_error, self._scales = day_error, scales
        self.observables = list(dict.fromkeys(point.observable for point in points))
        # Of shape (point, observable): 1 where the point is of that observable.
        self.membership = np.array(
            [[float(p.observable == name) for name in self.observables] for p in points]
        )
        self.sizes = self.membership.sum(axis=0)
        means = {(p.experiment, p.day): i for i, p in enumerate(points) if p.observable == MEAN}
        self._tubes = {
            i: means[p.experiment, p.day]
            for i, p in enumerate(points)
            if p.observable == VARIANCE and (p.experiment, p.day) in means
        }
        members: dict[tuple[str, str], list[int]] = {}
        for i in sorted(range(len(points)), key=lambda i: points[i].day):
            members.setdefault((points[i].experiment, points[i].observable), []).append(i)
        self.series: dict[tuple[str, str], Series] = {}
        self._means, covariance = np.empty(len(points)), np.zeros((len(points), len(points)))
        for (experiment, name), columns in members.items():
            series = self.series[experiment, name] = Series(
                {points[i].day: self._readings(points, i) for i in columns},
                day_error,
                start_is_fitted=name in MARKER and experiment in fitted_starts,
            )
            self._means[columns] = series.means
            covariance[np.ix_(columns, columns)] = series.covariance
        # The factor mixes no two series, so each whitened residual keeps its observable.
        root = np.linalg.cholesky(covariance)
        self._whitening = np.linalg.inv(root).T
        self._constant = -np.log(np.diag(root)).sum() + sum(
            math.lgamma((FREEDOM + size) / 2)
            - math.lgamma(FREEDOM / 2)
            - size / 2 * math.log(FREEDOM * math.pi)
            for size in self.sizes
        )

    def _readings(self, points: Sequence[Point], index: int) -> dict[str, float]:
        """Return a point's transformed readings by label, a variance as its tube's log CV."""
        point = points[index]
        values = transformed(
            np.array(point.replicates), point.observable, self._scales[point.observable]
        )
        own = dict(zip(point.cultures, values.tolist(), strict=True))
        if index not in self._tubes:
            return own
        means = self._readings(points, self._tubes[index])
        of_the_day = float(np.mean([*means.values()]))
        return {label: value - means.get(label, of_the_day) for label, value in own.items()}

    def residuals(self, predicted: Array) -> Array:
        """Return the whitened residuals, of shape (row, point)."""
        values = np.empty(predicted.shape)
        for name, own in zip(self.observables, self.membership.T > 0, strict=True):
            values[:, own] = transformed(predicted[:, own], name, self._scales[name])
        values[:, [*self._tubes]] -= values[:, [*self._tubes.values()]]
        return (self._means - values) @ self._whitening

    def distances(self, predicted: Array) -> Array:
        """Return q, the squared Mahalanobis distance, of shape (row, observable)."""
        return self.residuals(predicted) ** 2 @ self.membership

    def log_likelihood(self, predicted: Array) -> Array:
        """Return ln L, of shape (row,), with −∞ for a row that is not finite."""
        with np.errstate(all="ignore"):
            falls = np.log1p(self.distances(predicted) / FREEDOM) @ (FREEDOM + self.sizes) / 2
        return np.where(np.isfinite(falls), self._constant - falls, -np.inf)

    def draw_errors(self, predicted: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draw the day error and the replicates' scatter, each of shape (row, observable).

        Both are a fixed size times √k.
        """
        distances = self.distances(predicted)
        factors = (FREEDOM + distances) / rng.chisquare(FREEDOM + self.sizes, distances.shape)
        scatters = np.array([self._scatter(name) for name in self.observables])
        return self.day_error * factors**0.5, scatters * factors**0.5

    def _scatter(self, observable: str) -> float:
        """Return the replicates' pooled sd, or its median estimate if a bad tube inflates that."""
        own = [each.deviations for (_, name), each in self.series.items() if name == observable]
        known = np.concatenate([deviations[np.isfinite(deviations)] for deviations in own])
        pooled = math.sqrt(np.mean(known**2)) if known.size else 0.0
        return min(pooled, _median(known) / MEDIAN_DEVIATION)
