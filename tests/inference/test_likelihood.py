"""The likelihood with learned noise, against the normal density that its equation states."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import logsumexp

from mct1evo.data.points import Point
from mct1evo.inference.likelihood import log_likelihood, scales_of, simulated_readings, summaries
from mct1evo.inference.noise import LearnedNoise
from mct1evo.model.experiments import Experiment

LEVELS = 0.002 * 500 ** ((np.arange(500) + 0.5) / 500)


def points_of(readings, observable="glucose"):
    return [Point("e", observable, day, tuple(row), 1) for day, row in enumerate(readings, 1)]


@pytest.mark.parametrize("readings", [[2.3], [2.3, 1.9], [2.3, 1.9, 2.0, 2.7]])
def test_a_point_is_a_normal_whose_replicates_share_the_day_error(readings):
    count, unit = len(readings), 2 + 0.05 * 10
    covariance = unit**2 * (0.1**2 + 0.3**2 * np.eye(count))
    expected = stats.multivariate_normal(np.full(count, 2), covariance).logpdf(readings)
    found = log_likelihood(*summaries(points_of([readings])), 2, scale=10, tau=0.1, sigma=0.3)
    assert found == pytest.approx(expected)


def test_simulated_readings_have_that_covariance():
    rng = np.random.default_rng(0)
    readings = simulated_readings(np.full(40_000, 2.0), 2, rng, scale=10, tau=0.2, sigma=0.3)
    assert np.cov(readings.T) == pytest.approx(2.5**2 * (0.04 + 0.09 * np.eye(2)), rel=0.05)


def test_the_scale_is_the_largest_mean_or_start_and_never_zero():
    start = {"cells": 5, "glucose": 9, "lactate": 0, "mct1": 1, "mct1_variance": 1}
    points = [*points_of([[1, 3]]), *points_of([[6, 8]], "cells"), *points_of([[0]], "lactate")]
    assert scales_of(points, [Experiment(start)]) == {"glucose": 9, "cells": 7, "lactate": 1}


@pytest.mark.parametrize(
    ("counts", "tau", "sigma"),
    [
        ([1], 0.1, 0.1),
        ([1] * 8, 0.1, 0.01),
        ([2] * 3, 0.08, 0.007),
        ([2] * 4, 0.001, 0.3),
        ([3] * 4, 0.1, 0),  # identical replicates
        ([1, 2, 5, 3, 1, 2], 0.05, 0.1),
        ([4] * 25, 0.03, 0.05),
    ],
)
def test_the_noise_is_integrated_out_and_drawn_as_on_a_fine_grid(counts, tau, sigma):
    rng, truth = np.random.default_rng(1), np.linspace(5, 1, len(counts))
    readings = simulated_readings(truth, max(counts), rng, scale=5, tau=tau, sigma=sigma)
    points = points_of([row[:count] for row, count in zip(readings, counts, strict=True)])
    noise, predicted = LearnedNoise(points, {"glucose": 5}), np.outer([0.3, 1.5, 1], truth)
    levels = {"scale": 5, "tau": LEVELS[:, None, None], "sigma": LEVELS[:, None]}
    grids = np.array([log_likelihood(*summaries(points), f, **levels).sum(-1) for f in predicted])
    expected = logsumexp(grids, axis=(1, 2)) - 2 * np.log(len(LEVELS))
    assert noise.log_likelihood(predicted) == pytest.approx(expected, abs=0.03)

    chances = np.exp(grids[-1] - logsumexp(grids[-1]))
    for axis, drawn in zip((1, 0), noise.draw(np.tile(truth, (3000, 1)), rng), strict=True):
        below = (drawn <= LEVELS * 500 ** (0.5 / 500)).mean(axis=0)
        assert np.abs(below - chances.sum(axis).cumsum()).max() < 0.04


def test_a_failed_solve_has_no_likelihood_and_spoils_no_other():
    noise = LearnedNoise(points_of([[1, 1.1], [2, 2.2]]), {"glucose": 2})
    found = noise.log_likelihood(np.array([[np.nan, 2], [1, 2], [np.inf, 2]]))
    assert found[0] == found[2] == -np.inf
    assert found[1] == pytest.approx(noise.log_likelihood(np.array([[1.0, 2]]))[0], abs=1e-3)
