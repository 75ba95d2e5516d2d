"""One peak or two, on simulated tubes. PEAKS_SEED gives the thorough tests another seed."""

import os

import numpy as np
import pandas as pd
import pytest
import tubes
import yaml
from scipy import stats
from tubes import course, mixed, peak, sample

import mct1evo
from mct1evo.analyses.answer import summary as answer
from mct1evo.analyses.populations import figure, summary
from mct1evo.analyses.populations.compute import populations
from mct1evo.analyses.populations.courses import objection
from mct1evo.analyses.populations.trend import trend
from mct1evo.data.reader import read_measurements
from mct1evo.inference.verdict import verdict

SEED = int(os.environ.get("PEAKS_SEED", "7301"))  # that of docs/cytometry.md
CULTURE, NO_GATE = ["culture"], {"channel": "GFP", "gate": [None, None]}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.mark.parametrize("kind", tubes.ONE_PEAK)
def test_what_is_not_two_peaks(kind, rng):
    result = populations([sample(tubes.ONE_PEAK[kind](rng, 5000))])
    (row,) = summary.table(result).itertuples()
    assert row.peaks == 1
    assert np.isnan([row.low_share, row.low_level, row.high_level]).all()


@pytest.mark.parametrize("values", [np.zeros(500), np.full(500, 7.0), [10, 1e4] * 20])
def test_a_tube_without_a_shape_has_one_peak(values):
    assert populations([sample(np.array(values))]).peaks.item() == 1


def test_the_shares_and_the_levels_of_two_peaks(rng):
    table = summary.table(populations([sample(mixed(rng, 20_000, 0.3))]))
    assert ",".join(table) == "experiment,day,replicate,peaks,low_share,low_level,high_level"
    assert table.iloc[0, 3:].tolist() == pytest.approx([2, 0.3, 10**2.9, 10**4.1], rel=0.03)


def test_a_peak_about_zero_keeps_its_negative_events(rng):
    result = populations([sample(np.r_[rng.normal(0, 60, 4000), peak(rng, 6000)])])
    assert result.low_share.item() == pytest.approx(0.4, abs=0.015)
    assert abs(result.low_level.item()) < 10
    assert figure.shares_and_levels(result).axes[1].get_yscale() in ("log", "asinh")


def test_a_full_switch_leads_the_answer_and_withholds_the_verdict(rng):
    names = ["culture", "a second arm with a long name"]
    samples = [
        each
        for name, speed in zip(names, (3, 6), strict=True)
        for each in course(lambda day, s=speed: mixed(rng, 3000, day / s), experiment=name)
    ]
    result = populations(samples)
    assert result.peaks.values[:8].tolist() == [1, 1, 2, 2, 2, 2, 1, 1]
    assert result.share.values[:8] == pytest.approx(np.repeat(range(4), 2) / 3, abs=0.03)
    assert result.rate.values == pytest.approx([1 / 3, 1 / 6], abs=0.01)
    withheld = verdict({}, objection=objection(result, names))
    words = " ".join([*summary.answer(result, names), *answer.answer(withheld, {})])
    assert words.startswith("In culture, MCT1 has two peaks, and their shares change")
    assert all(part in words for part in ("95% interval", "Only sorted cells", "1 more experiment"))
    assert len(words.split()) <= 120
    assert next(summary.advice(result, names)).startswith("Sort the two peaks")
    assert not objection(result, ["another"])
    assert "does not use" in next(summary.cautions(result, ["another"], **NO_GATE))


def test_a_peak_that_moves_onto_a_minority_has_not_switched(rng):
    levels = [5, 4.2, 3.4, 2.9]
    result = populations(course(lambda day: mixed(rng, 3000, 0.1, high=levels[day], sd=0.2)))
    assert result.course.item() == "steady"
    assert "No one gate" in next(summary.cautions(result, CULTURE, **NO_GATE))


def test_one_stray_tube_is_only_pointed_at(rng):
    samples = course(lambda _: peak(rng, 2000), days=[0, 1])
    result = populations([*samples, sample(mixed(rng, 2000, 0.4), day=1, replicate=3)])
    assert not objection(result, CULTURE)
    assert "day 1, replicate 3" in next(summary.cautions(result, CULTURE, **NO_GATE))


def test_two_steady_halves_are_no_one_population(rng):
    result = populations(course(lambda _: mixed(rng, 2000, 0.45), days=[0, 1]))
    assert objection(result, CULTURE)
    assert "steadily from day 0 to day 1" in next(summary.answer(result, CULTURE))


@pytest.mark.parametrize(("share", "main"), [(0.12, 4.1), (0.88, 2.9)])
def test_the_gate_that_is_offered_leaves_the_main_peak(share, main, rng, tmp_path):
    file = tubes.write_lab(tmp_path, lambda _: mixed(rng, 3000, share, sd=0.2), days=[0, 1])
    result = populations(read_measurements(file, cytometry={"channel": "GFP"}).distributions)
    assert not objection(result, ["induced"])
    (caution,) = summary.cautions(result, ["induced"], **NO_GATE)
    setting = yaml.safe_load(caution.splitlines()[-1])["data"]["cytometry"]
    gated = read_measurements(file, cytometry={"channel": "GFP"} | setting).distributions
    assert (populations(gated).peaks == 1).all()
    truth = stats.lognorm(0.2 * np.log(10), scale=10**main)
    assert np.mean([s.summary.mean for s in gated]) == pytest.approx(truth.mean(), rel=0.02)
    assert np.mean([s.summary.variance for s in gated]) == pytest.approx(truth.var(), rel=0.12)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_the_verdict_samples_nothing_if_the_shares_change(rng, tmp_path):
    file = tubes.write_lab(tmp_path, lambda day: mixed(rng, 1500, 0.2 + 0.15 * day))
    mct1evo.init(
        tmp_path / "study", data=file, settings={"data": {"cytometry": {"channel": "GFP"}}}
    )
    with pytest.warns(UserWarning, match="GFP has two peaks, and their shares change"):
        found = mct1evo.verdict(folder=tmp_path / "study")
    assert found.sizes["explanation"] == 0
    assert (found.ruling == "none").all()
    assert "two peaks" in found.reason.values[0]


def test_with_one_replicate_the_interval_is_that_of_a_regression():
    days, shares = [0, 1, 2, 4, 5], [0.2, 0.27, 0.28, 0.49, 0.65]
    line = stats.linregress(days, shares)
    reach = stats.t.ppf(0.975, 3) * line.stderr
    expected = [line.slope, line.slope - reach, line.slope + reach]
    assert trend(pd.DataFrame({"a": shares}, days)) == pytest.approx(expected)
    assert np.isnan(trend(pd.DataFrame({"a": shares[:2]}, days[:2])).lower)


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("count", "size", "events"), [(50, 1, 1500), (50, 1, 20_000), (10, 8, 1500)]
)
@pytest.mark.parametrize("kind", tubes.ONE_PEAK | tubes.TWO_PEAKS)
def test_false_positives_and_sensitivity(kind, count, size, events):
    """Each of `count` experiments has `size` tubes of one shape, which may confirm each other."""
    make, rng = (
        (tubes.ONE_PEAK | tubes.TWO_PEAKS)[kind],
        np.random.default_rng([SEED, events, size]),
    )
    samples = [
        sample(values, *divmod(tube, 2), experiment=str(number))
        for number in range(count)
        for tube, values in enumerate(np.split(make(rng, size * events), size))
    ]
    result = populations(samples)
    found = int((result.peaks == 2).sum() if size == 1 else (result.course != "one peak").sum())
    print(f"{kind}, {size} tubes of {events} events: two peaks in {found} of {count}")
    assert "changing" not in result.course
    if kind in tubes.ONE_PEAK:
        assert found <= 0.04 * count
    elif kind not in tubes.SHALLOW:
        assert found >= 0.8 * count
    elif events > 1500:
        assert found >= 0.5 * count


# The sd of what a day's tubes share, of a replicate's slope and of a tube's own error.
@pytest.mark.thorough
@pytest.mark.parametrize(
    "errors", [(0.03, 0, 0.01), (0, 0.01, 0.01), (0, 0, 0.03), (0.02, 0.01, 0.02)]
)
@pytest.mark.parametrize(("days", "replicates"), [(6, 3), (4, 2)])
def test_the_interval_of_the_rate_holds_the_truth(days, replicates, errors):
    rng, times, held, count = np.random.default_rng(SEED), np.arange(days)[:, None], 0, 500
    for _ in range(count):
        shares = 0.2 + rng.normal(0, 0.03, replicates) + rng.normal(0, errors[0], (days, 1))
        shares += times * rng.normal(0.08, errors[1], replicates)
        shares += rng.normal(0, errors[2], shares.shape)
        found = trend(pd.DataFrame(rng.binomial(1500, shares.clip(0, 1)) / 1500))
        held += found.lower < 0.08 < found.upper
    print(f"{days} days, {replicates} replicates, errors {errors}: {held / count:.1%}")
    assert held / count >= 0.92
