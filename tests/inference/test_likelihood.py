"""The error model, against values from an independent program and against SciPy's densities."""

import numpy as np
import pytest
from scipy import stats

from mct1evo.data.points import Point
from mct1evo.inference.likelihood import ErrorModel, scales_of, transformed, untransformed
from mct1evo.model.experiments import Experiment

MCT1 = {0: (15520, 15610), 3: (25660, 25780), 4: (25980, 26410), 5: (33900, 34050)}
LACTATE = {1: (9.26, 8.35), 2: (7.94, 11.35), 3: (6.58, 10.48), 4: (5.51, 9.66)}


def points_of(readings, observable="glucose", experiment="e"):
    """`readings` holds each day's values, or a mapping from the replicates' labels to them."""
    return [
        Point(experiment, observable, day, tuple(row.values()), 1, tuple(row))
        if isinstance(row, dict)
        else Point(experiment, observable, day, tuple(row), 1)
        for day, row in readings.items()
    ]


def h(values, scale):
    return np.arcsinh(np.divide(values, 0.05 * scale))


@pytest.mark.parametrize(
    ("observable", "readings", "scale", "model", "expected"),
    [
        ("mct1", MCT1, 33975, [15565, 25000, 29000, 33000], 5.6121),
        ("mct1", MCT1, 33975, [24400] * 4, -6.9191),
        ("lactate", LACTATE, 9.645, [8.8, 9.6, 8.5, 7.5], 4.2454),
    ],
)
def test_the_papers_series(observable, readings, scale, model, expected):
    errors = ErrorModel(points_of(readings, observable), {observable: scale}, fitted_starts=["e"])
    assert errors.log_likelihood(np.array([model], float)) == pytest.approx(expected, abs=1e-4)


def test_an_observable_is_one_student_density_over_its_experiments():
    """Culture b is not read on day 2, and day 4 has one reading. The days are out of order."""
    first = {3: {"c": 5, "a": 4, "b": 7}, 1: {"a": 2, "b": 3, "c": 2.4}, 2: {"a": 3, "c": 3.9}}
    points = points_of(first | {4: {"b": 8}}) + points_of({1: [1.0], 2: [0.0]}, experiment="f")
    points += points_of({1: [3e6]}, "cells")
    table = h([[2, 3, 2.4], [3, np.nan, 3.9], [4, 7, 5]], 8)
    n = np.array([3, 2, 3])
    e = (table - np.nanmean(table, axis=1)[:, None]) * np.sqrt(n / (n - 1))[:, None]
    s = np.median(np.abs([*(e[1] - e[0])[[0, 2]], *(e[2] - e[1])[[0, 2]]])) / 0.954
    d = np.vstack([np.nan_to_num(e) / n[:, None], np.zeros(3)])
    shape = 0.1**2 * np.eye(6)
    shape[:4, :4] += np.diag(s**2 / np.append(n, 1)) + d @ d.T + 0.1**2
    shape[4:, 4:] += 0.1**2
    means = [*np.nanmean(table, axis=1), *h([8, 1, 0], 8)]
    expected = stats.multivariate_t(h([2.5, 3, 6, 7, 1.2, 0.1], 8), shape, df=10).logpdf(means)
    expected += stats.t(10, h(2e6, 3e6), 0.1 * 2**0.5).logpdf(h(3e6, 3e6))
    errors = ErrorModel(points, {"glucose": 8, "cells": 3e6}, day_error=0.1)
    predicted = np.array([[6, 2.5, 3, 7, 1.2, 0.1, 2e6]])
    assert errors.log_likelihood(predicted) == pytest.approx(expected)


def test_a_tubes_gain_is_no_error_of_its_variance():
    def distances(gain):
        means = {1: {"a": 100 * gain, "b": 100}, 2: {"a": 200, "b": 200}}
        variances = {1: {"b": 400, "a": 400 * gain**2}, 2: {"a": 1600, "b": 1600}}
        points = points_of(means, "mct1") + points_of(variances, "mct1_variance")
        errors = ErrorModel(points, {"mct1": 200, "mct1_variance": 1600})
        return errors.distances(np.array([[100.0, 200, 400, 1600]]))[0]

    of_mean, of_variance = distances(1.5)
    assert of_mean > 0.1
    assert of_variance == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("with_mean", [True, False])
def test_a_variance_of_no_tube_goes_with_the_days_mean_if_there_is_one(with_mean):
    points = points_of({1: [900]}, "mct1_variance")
    points += points_of({1: {"a": 90, "b": 110}}, "mct1") if with_mean else []
    errors = ErrorModel(points, {"mct1": 100, "mct1_variance": 900}, fitted_starts=["e"])
    residual = h(30, 30) - h(20, 30)
    residual -= h([90, 110], 100).mean() - h(80, 100) if with_mean else 0
    found = errors.distances(np.array([[400.0, 80][: len(points)]]))[0, 0]
    assert found == pytest.approx((residual / 0.07) ** 2)


def test_the_day_error_is_drawn_from_its_scaled_inverse_chi_square():
    errors = ErrorModel(points_of({1: [2.0], 2: [3.0]}, "mct1"), {"mct1": 3}, 0.05, ["e"])
    tau, sigma = errors.draw_errors(np.full((4000, 2), 2.5), np.random.default_rng(0))
    q = ((h([2, 3], 3) - h(2.5, 3)) ** 2).sum() / 0.05**2
    exact = stats.invgamma(12 / 2, scale=0.05**2 * (10 + q) / 2)
    assert stats.kstest(tau[:, 0] ** 2, exact.cdf).pvalue > 0.01
    assert not sigma.any()


def test_the_scatter_is_that_of_the_replicates_despite_a_bad_tube():
    rng = np.random.default_rng(0)
    readings = 5 * rng.lognormal(0, 0.1, (200, 3))
    readings[0, 0] *= 30
    errors = ErrorModel(points_of(dict(enumerate(readings, 1))), {"glucose": 5})
    tau, sigma = errors.draw_errors(np.full((1, 200), 5.0), rng)
    assert sigma / tau == pytest.approx(0.1 / 0.07, rel=0.1)


@pytest.mark.parametrize("observable", ["glucose", "mct1_variance"])
def test_the_transformation_can_be_undone(observable):
    values = np.array([0, 0.1, 7])
    assert untransformed(transformed(values, observable, 5), observable, 5) == pytest.approx(values)


def test_the_scale_is_the_largest_mean_or_start_and_never_zero():
    start = {"cells": 5, "glucose": 9, "lactate": 0, "mct1": 1, "mct1_variance": 1}
    points = points_of({1: [1, 3]}) + points_of({1: [6, 8]}, "cells")
    points += points_of({1: [0]}, "lactate")
    assert scales_of(points, [Experiment(start)]) == {"glucose": 9, "cells": 7, "lactate": 1}


def test_a_failed_solve_has_no_likelihood_and_spoils_no_other():
    errors = ErrorModel(points_of({1: [1, 1.1], 2: [2, 2.2]}), {"glucose": 2})
    found = errors.log_likelihood(np.array([[np.nan, 2], [1, 2], [np.inf, 2]]))
    assert found[0] == found[2] == -np.inf
    assert found[1] == pytest.approx(errors.log_likelihood(np.array([[1.0, 2]]))[0])
