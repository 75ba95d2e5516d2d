"""The sampler, on problems whose evidence and posterior are known in closed form."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

from mct1evo.inference.sampler import runs, tempering
from mct1evo.inference.sampler.proposal import Proposal
from mct1evo.inference.seeding import generator

BUDGET = {"runs": 3, "particles": 300, "draws": 600}


def sampled(log_likelihood, size, **options):
    options, generators = BUDGET | options, partial(generator, 1, "test")
    count = options.pop("runs")
    return runs.Sampler(log_likelihood, size, generators, **options).sample(count)


def bell(centre, sd):
    return lambda units: stats.norm.logpdf(units, centre, sd).sum(axis=1)


def test_a_narrow_correlated_normal():
    sds = np.geomspace(0.002, 0.06, 8)
    normal = stats.multivariate_normal(np.full(8, 0.5), np.outer(sds, sds) * (0.9 + np.eye(8) / 10))
    found = sampled(lambda units: normal.logpdf(units) - 123, 8)
    assert found.fault == ""
    assert found.log_evidence == pytest.approx(-123, abs=0.1)
    assert 0 < found.error < 0.1
    assert found.units.std(axis=(0, 1)) == pytest.approx(sds, rel=0.08)


def test_two_modes_of_unlike_width_get_their_weights():
    wide, narrow = bell(0.3, 0.05), bell(0.75, 0.035)
    found = sampled(lambda u: np.logaddexp(wide(u) + math.log(3), narrow(u)), 5)
    assert found.fault == ""
    assert found.log_evidence == pytest.approx(math.log(4), abs=0.1)
    assert (found.units[..., 0] > 0.55).mean(axis=1) == pytest.approx(0.25, abs=0.07)


def test_mass_against_the_bounds_beside_coordinates_that_do_not_matter():
    found = sampled(lambda units: -200 * units[:, 0] + 30 * np.log(units[:, 1]), 12)
    assert found.log_evidence == pytest.approx(-math.log(200 * 31), abs=0.1)
    assert found.units[..., 0].mean() == pytest.approx(1 / 200, rel=0.1)
    assert stats.kstest(found.units[:, ::2, 5].ravel(), "uniform").statistic < 0.06


def test_a_thin_curved_ridge_and_a_region_without_likelihood():
    def ridge(units):
        height = stats.norm.logpdf(units[:, 1], 0.2 + 2 * (units[:, 0] - 0.5) ** 2, 0.004)
        return np.where(units[:, 2] < 0.25, height, np.nan)

    found = sampled(ridge, 3)
    assert found.fault == ""
    assert found.log_evidence == pytest.approx(math.log(0.25), abs=0.1)
    assert found.units[..., 0].std() == pytest.approx(12**-0.5, rel=0.08)


@pytest.mark.parametrize(("centre", "sd"), [(0.5, 0.04), (0.2, 0.02), (0.5, 0.002)])
def test_a_guess_that_is_right_or_wrong_gives_the_same_answer(centre, sd):
    guess = np.random.default_rng(0).normal(centre, sd, (500, 6))
    found = sampled(bell(0.5, 0.04), 6, guess=guess)
    assert found.log_evidence == pytest.approx(0, abs=tempering.DRIFT)
    assert found.units.std(axis=(0, 1)) == pytest.approx(0.04, rel=0.08)


def test_one_coordinate_and_the_same_seed():
    first, second = (sampled(bell(0.4, 0.01), 1) for _ in range(2))
    assert first.log_evidence == pytest.approx(0, abs=0.05)
    assert np.array_equal(first.units, second.units)
    assert not np.array_equal(first.units[0], first.units[1])


def test_particles_that_cannot_move_give_up_in_time_and_say_so(monkeypatch):
    monkeypatch.setattr(runs, "ALLOWANCE", 300)

    calls = []

    def needles(units):
        calls.append(len(units))
        return 30 * np.sin(1e7 * units).sum(axis=1)

    found = sampled(needles, 4, runs=2, particles=100)
    assert found.fault == "its particles did not settle"
    # Two runs of 100 particles, then two of 200, and no more.
    assert [run.allowance for run in found.runs] == [300 * 200] * 2
    assert sum(calls) < 3 * 300 * (100 + 200)


def test_runs_that_disagree_are_not_called_converged():
    units = np.random.default_rng(0).random((2, 500, 3))

    def fault(evidence, shift):
        other = tempering.Run(units[1] + [0, shift, 0], np.zeros(500), evidence, True)
        return runs.Sample([tempering.Run(units[0], np.zeros(500), 0, True), other]).fault

    assert fault(0.1, 0) == ""
    assert "log evidence" in fault(0.6, 0)
    assert "log evidence" in fault(math.nan, 0)
    assert "R-hat" in fault(0.1, 0.2)


def test_sound_runs_fail_r_hat_as_seldom_when_there_are_two_as_when_there_are_four():
    """Each of 20,000 quantities has as few effective draws as a parameter that mixes slowly."""
    draws = np.random.default_rng(0).random((4, 40, 20_000))
    two, four = (np.mean(runs.r_hat(draws[:n]) > runs.most_r_hat(n)) for n in (2, 4))
    assert runs.most_r_hat(4) == runs.most_r_hat(9) == pytest.approx(1.05)
    assert two == pytest.approx(four, abs=0.004)
    assert np.mean(runs.r_hat(draws[:2]) > 1.05) > 3 * four


def test_runs_that_missed_the_main_mode_start_again_from_one_that_found_it():
    minor, main = bell(0.3, 0.03), bell(0.9, 0.001)

    def guesser(centre, sd):
        return lambda rng: (rng.normal(centre, sd, (200, 5)), 1)

    def sampler(guess):
        both = lambda u: np.logaddexp(minor(u), main(u) + 12)  # noqa: E731
        return runs.Sampler(both, 5, partial(generator, 1, "test"), 200, 400, guesser=guess)

    blind, lucky = sampler(guesser(0.3, 0.03)), sampler(guesser(0.9, 0.001))
    first = [blind.run(0), blind.run(1), lucky.run(2)]
    assert "disagree" in runs.Sample(first).fault
    found = blind.sample(3, first)
    assert found.fault == ""
    assert found.log_evidence == pytest.approx(12, abs=0.1)


def test_no_likelihood_anywhere_is_an_error():
    with pytest.raises(tempering.NowhereLikelyError):
        sampled(lambda units: np.full(len(units), -np.inf), 2)


def test_a_proposal_follows_a_bend_and_draws_from_its_density():
    rng = np.random.default_rng(0)
    x, y = rng.standard_normal((2, 1500))
    proposal = Proposal(np.column_stack([x, 0.2 * x**2 + 0.02 * y]), np.ones(1500), rng)
    places, densities = proposal.draw(50_000, rng)
    assert densities == pytest.approx(proposal.log_density(places))
    x, y = places.T
    bent = stats.norm.logpdf(x) + stats.norm.logpdf(y, 0.2 * x**2, 0.02)
    weights = np.exp(bent - proposal.log_density(places))
    assert weights.mean() == pytest.approx(1, abs=0.02)
    assert np.median(weights) > 0.8


@pytest.mark.thorough
def test_thin_ridges_that_cross():
    """As when growth may be on glucose or on lactate: each arm fixes what the other leaves free."""

    def arm(units, fixed, free):
        centres = 0.3 + 0.4 * units[:, free] * units[:, [9]]
        return stats.norm.logpdf(units[:, fixed], centres, 0.006).sum(axis=1)

    def both(units):
        return np.logaddexp(arm(units, [0, 1, 2], [3, 4, 5]), arm(units, [3, 4, 5], [6, 7, 8]))

    found = sampled(both, 10)
    assert found.fault == ""
    assert found.log_evidence == pytest.approx(math.log(2), abs=0.25)


def test_an_evidence_that_keeps_rising_is_not_steady():
    def steady(*logs, check=0):
        return tempering._steady([(log, log + check) for log in logs])

    assert steady(0, 0.1)
    assert steady(-3, -1, 0, 0.1)
    assert not steady(0)
    assert not steady(0, 0.1, check=2)
    assert not steady(-3, -1, -0.45, -0.3, -0.15, 0)
