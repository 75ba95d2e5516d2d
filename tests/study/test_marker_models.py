"""What `init` writes for a marker alone and for one that falls, and days that look bad."""

import re

import numpy as np
import pandas as pd
import pytest
from made_up import made_up_posterior, with_evidence
from samples import paper_table

import mct1evo
from mct1evo.analyses.answer.summary import with_and_without
from mct1evo.analyses.designs import instructions
from mct1evo.analyses.trust.cells import Lab
from mct1evo.inference.verdict import verdict
from mct1evo.paper import published
from mct1evo.study.marker_models import IDLE
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study
from mct1evo.study.suspect_days import suspect_days

pytestmark = pytest.mark.filterwarnings("ignore")
DAYS = np.arange(6)


def course(means, first_day=0):
    """Two tubes a day, 4% apart."""
    rows = [
        ("drug", tube, day, mean * factor, (0.3 * mean) ** 2)
        for day, mean in enumerate(means, first_day)
        for tube, factor in enumerate((0.98, 1.02))
    ]
    return pd.DataFrame(rows, columns=["experiment", "replicate", "day", "mct1", "mct1_variance"])


def new_study(tmp_path, table, **settings):
    table.to_csv(tmp_path / "lab.csv", index=False)
    mct1evo.init(tmp_path / "study", data=tmp_path / "lab.csv", settings=settings)
    return Study.open(tmp_path / "study")


def test_a_marker_alone_gets_no_culture(tmp_path):
    study = new_study(tmp_path, course(1e4 * 0.6**DAYS), marker="GFP")
    plan = Plan(study)
    explanations = plan.scope.explanations["measured"].values()
    assert [own.problem.mechanisms for own in explanations] == [
        ["signalling", "fluctuation"],
        ["signalling"],
        ["fluctuation"],
        [],
    ]
    protocols = study.config.designs.protocols(plan.scope).values()
    told = [*plan.cautions, *(step for own in protocols for step in instructions.steps(own))]
    assert not re.search("glucose|lactate|cell number", " ".join(told))


def test_the_marker_alone_relaxes_and_is_selected_as_the_closed_forms_say():
    def run(**rates):
        values = IDLE | {"y_L": 5000, "y_H": 25000, "select_low": 0, "select_high": 0} | rates
        return mct1evo.simulate(values, variant="marker_alone")

    drawn = run(rise_rate=0.1, fall_rate=0.3, beta=0.002)
    assert drawn.mct1.values == pytest.approx(10000 + 5565 * np.exp(-0.4 * DAYS))
    settled = 0.002 / 0.4 * 20000**2
    expected = settled + (8e6 - settled) * np.exp(-0.8 * DAYS)
    assert drawn.mct1_variance.values == pytest.approx(expected)
    narrowing = 1 + 2 * 8e6 / 20000**2 * DAYS
    for name, fittest in (("select_low", 5000), ("select_high", 25000)):
        expected = fittest + (15565 - fittest) / narrowing
        assert run(**{name: 1}).mct1.values == pytest.approx(expected)


@pytest.mark.parametrize(("power", "variant"), [(1, None), (-1, "either_way")])
def test_a_marker_that_falls_in_a_culture_gets_the_other_direction(tmp_path, power, variant):
    table = paper_table().query("experiment == 'deprivation'")
    study = new_study(tmp_path, table.assign(mct1=1e4 * (table.mct1 / 1e4) ** power))
    assert {entry.variant for entry in study.config.calibrations.values()} == {variant}
    assert study.problem("fec_only").mechanisms == ["fluctuation"]


def test_either_way_lowers_the_marker_by_each_means():
    still = published.parameter_sets()["fec_only"] | {"reversal": 0, "y_L": 2000, "gamma_G": 0.3}

    def change(**changes):
        return float(mct1evo.simulate(still | changes, variant="either_way").mct1[-1]) - 15565

    assert change(reversal=1) < 0 < change()
    assert change(fall_rate=1) < -5000


@pytest.mark.parametrize(
    ("means", "days"),
    [
        ([10, 11, 22, 12, 13, 14], [2]),
        ([10, 11, 12, 6, 13, 14], [3]),
        ([10, 20, 11, 12, 25, 13], [1, 4]),
        ([10, 11, 13.5, 12, 13, 14], []),  # within the day error
        ([10, 20, 40, 80, 160, 320], []),
        ([10, 100, 65, 50, 40, 30], []),  # it does not return
        ([10, 11, 12, 13, 14, 30], []),  # nothing comes after it
    ],
)
def test_a_day_that_shifts_and_returns_is_suspect(tmp_path, means, days):
    assert [found.day for found in suspect_days(new_study(tmp_path, course(means)))] == days


def test_one_bad_tube_and_a_turn_after_a_treatment_are_no_bad_day(tmp_path):
    table = course([10, 11, 12, 13])
    table.loc[4, "mct1"] *= 3
    assert suspect_days(new_study(tmp_path, table)) == []
    (other := tmp_path / "other").mkdir()
    wash_out = {"drug": {"medium_changes": [{"day": 2, "glucose": 5, "lactate": 0}]}}
    assert suspect_days(new_study(other, course([10, 11, 22, 12]), experiments=wash_out)) == []


def test_ordinary_day_errors_seldom_make_a_suspect_day(tmp_path):
    study, rng, flagged = new_study(tmp_path, course([10] * 6)), np.random.default_rng(0), 0
    for _ in range(300):
        factors = rng.lognormal(0, 0.07, 6)
        readings = [r._replace(value=r.value * factors[int(r.day)]) for r in study.readings]
        vars(noisy := Study(study.config, study.file, study.read))["readings"] = readings
        flagged += bool(suspect_days(noisy))
    assert flagged <= 3


def test_a_bad_day_is_named_as_the_lab_knows_it_and_the_verdict_is_shown_without_it(tmp_path):
    plan = Plan(new_study(tmp_path, course([10, 22, 12, 13, 14], first_day=1)))
    finding = "On day 2 of the file (day 1 here), all 2 tubes read about 2 times"
    with pytest.warns(UserWarning, match=re.escape(finding)):
        mct1evo.check(folder=tmp_path / "study")
    assert plan.cautions[0].startswith(finding)
    whole, cleaned = (
        {name: made_up_posterior(*own) for name, own in explanations.items()}
        for explanations in plan.scope.explanations.values()
    )
    assert set(whole["full"].day.values) - set(cleaned["full"].day.values) == {1}
    poor = {name: own.assign(predicted=own.predicted / 3) for name, own in whole.items()}
    verdicts = verdict(poor), verdict(with_evidence(cleaned, spc_only=9))
    words = " ".join(with_and_without(*verdicts, plan.scope.suspect_days))
    assert "With that day, there is no verdict. Without that day, signalling is needed" in words


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("kind", "truth"),
    [
        ("selection_alone", ()),
        ("no_change", ()),
        ("log_normal", ("fluctuation",)),
        ("uneven", ("signalling",)),
    ],
)
def test_a_marker_alone_gets_no_false_positive(tmp_path, kind, truth):
    """The labs have a culture that drives the marker, but it is not measured."""
    read = Lab(kind, truth, np.random.default_rng(1)).readings({}, range(6), 3)
    index = pd.MultiIndex.from_product([range(6), range(3)], names=["day", "replicate"])
    table = pd.DataFrame({name: read[name].ravel() for name in ("mct1", "mct1_variance")}, index)
    new_study(tmp_path, table.reset_index(), robustness={"enabled": False})
    rulings = mct1evo.verdict(folder=tmp_path / "study").ruling.to_series()
    assert "none" not in rulings.values
    assert set(rulings.index[rulings == "needed"]) <= set(truth)
    assert "not seen" not in rulings[list(truth)].values
