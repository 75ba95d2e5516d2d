import numpy as np
import pandas as pd
import pytest
from samples import paper_table, simulated_table

from mct1evo.model.errors import InputError
from mct1evo.running.resources import request
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study


@pytest.fixture
def plan_of(tmp_path):
    def make(table, **settings):
        table.to_csv(tmp_path / "data.csv", index=False)
        return Plan(Study.open(tmp_path, settings, data=tmp_path / "data.csv"))

    return make


def points_of(plan, calibration="full"):
    return plan.scope.calibrations[calibration].points


def published_in(plan):
    return list(plan.scope.sources["published"].fits)


def sd_of(plan, observable, day):
    return next(p.sd for p in points_of(plan) if (p.observable, p.day) == (observable, day))


def test_the_papers_data_in_any_order_and_beside_other_series(plan_of):
    table = paper_table()[::-1].assign(**{"apoptotic (%)": 1.0})
    plan = plan_of(pd.concat([table, table.assign(cell_line="other")]))
    assert published_in(plan) == list(plan.scope.fits) == ["full", "spc_only", "fec_only", "rescue"]
    assert (len(points_of(plan)), len(points_of(plan, "rescue"))) == (15, 17)
    assert list(plan.study.experiment("rescue")["initial"].values()) == [
        1.5e6,
        5.52,
        1.67,
        15565,
        8e6,
    ]
    assert np.ravel(plan.analyses["scenarios"].media_of(plan.scope)) == pytest.approx(
        [5.52, 0, 2.76, 4.8225, 0, 9.645]
    )
    assert plan.left_out == ["Only MCF7-sh-WISP2 is fitted; drawn but not fitted: other."]


def test_one_changed_value_ends_the_comparison_with_the_paper(plan_of):
    assert published_in(plan_of(paper_table().replace(33900, 33901))) == []


def test_without_rescue_or_mct1_the_plan_says_what_it_leaves_out(plan_of):
    plan = plan_of(paper_table().drop(columns="mct1").query("experiment != 'rescue' and day < 5"))
    assert list(plan.scope.fits) == ["full", "spc_only", "fec_only"]
    assert list(plan.scope.results["refits"]) == ["full"]
    assert "long_term" not in plan.running
    together = "outlook, long_term and designs are left out for want of MCT1 readings"
    for words in ("calibration rescue is left out", "no MCT1 readings", together):
        assert words in " ".join(plan.left_out)


def test_any_days_and_replicates_and_a_measured_variance(plan_of):
    table = simulated_table([0, 0.5, 2.25, 9], 3)
    table.loc[1, "cells"] = np.nan
    plan = plan_of(table)
    assert sorted(len(point.replicates) for point in points_of(plan)) == [2] + [3] * 14
    start = plan.study.experiment("deprivation")["initial"]["mct1_variance"]
    assert start == pytest.approx(table.query("day == 0").mct1_variance.mean())


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.query("day > 0"), r"data.csv.*E2.*'deprivation' has no day 0 for cells"),
        (lambda t: t.assign(mct1=t.mct1.where(t.day > 0)), "no day 0 for mct1"),
        (
            lambda t: t.replace("rescue", "refed"),
            r"cell B14: the experiment 'refed' is not under `experiments`",
        ),
        (
            lambda t: t.query("replicate == 1"),
            r"cells on day 1 .* one replicate.*noise.relative_floor",
        ),
        (
            lambda t: t.replace(1.11, 0),
            r"glucose on day 1 .* identical.* set noise.absolute_floor.glucose",
        ),
        (lambda t: t.query("day == 0"), "nothing to fit"),
        (
            lambda t: pd.concat([t.assign(cell_line="A"), t.assign(cell_line="B")]),
            "cell_line: pick one",
        ),
    ],
)
def test_data_that_cannot_be_fitted_are_refused_with_the_place(plan_of, change, message):
    with pytest.raises(InputError, match=message):
        plan_of(change(paper_table()))


def test_each_noise_setting(plan_of):
    noise = {"relative_floor": 0.05, "absolute_floor": {"glucose": 0.1}, "fixed": {"cells": 7}}
    plan = plan_of(paper_table(), noise=noise)
    assert sd_of(plan, "cells", 1) == 7
    assert sd_of(plan, "glucose", 1) == pytest.approx(1.11 / np.sqrt(2))
    assert sd_of(plan, "glucose", 2) == 0.1
    assert sd_of(plan, "mct1", 3) == pytest.approx(0.05 * 25720)


def test_one_replicate_fits_with_a_floor_but_has_no_bootstrap(plan_of):
    noise = {"relative_floor": 0.1, "absolute_floor": {"glucose": 0.1}}
    plan = plan_of(paper_table().query("replicate == 1"), noise=noise)
    assert (len(plan.scope.fits), plan.scope.results["refits"]) == (4, {})


def test_a_start_in_the_config_stands_in_for_day_0(plan_of):
    initial = {"cells": 1e6, "glucose": 5, "lactate": 0, "mct1": 1e4}
    plan = plan_of(
        paper_table().query("day > 0"), experiments={"deprivation": {"initial": initial}}
    )
    variance = pytest.approx(8e6 * (1e4 / 15565) ** 2)
    assert plan.study.experiment("rescue")["initial"] == initial | {"mct1_variance": variance}


@pytest.mark.parametrize(("size", "batches"), [(1, 200), (50, 4), (60, 4), (500, 1)])
def test_batches_hold_each_refit_once(plan_of, size, batches):
    found = (
        plan_of(paper_table(), bootstrap={"refits_per_job": size}).analyses["bootstrap"].batches()
    )
    assert len(found) == batches
    ends = [map(int, batch.split("-")) for batch in found]
    assert [j for first, last in ends for j in range(first, last + 1)] == list(range(200))


def test_a_job_asks_for_more_time_with_more_work_and_on_a_retry(plan_of):
    def minutes(attempt=1, **settings):
        plan = plan_of(paper_table(), **settings)
        asked = request(plan.analyses["bootstrap"].seconds, plan.scope)
        assert asked["mem_mb"]([], attempt) == 800 * attempt
        return asked["runtime"](["full", "0", "49"], attempt)

    assert (minutes(), minutes(2)) == (6, 12)
    # 50 refits of 3 descents of 1000 solves of 3000 points by 500,000 steps, three times over.
    assert minutes(fitting={"solver": "grid"}) == pytest.approx(5 + 150e3 * 0.45 * 3 / 60, abs=1)


def test_figures_take_the_papers_numbers_and_distinct_names(plan_of):
    table = paper_table().assign(**{"Apoptotic (%)": 1.0, "MCT4 mRNA": 2.0, "a b": 1.0, "A+B": 1.0})
    names = {stem.removeprefix("results/figures/") for stem in plan_of(table).figures}
    assert {"data/figS2_Apoptotic", "data/figS4_MCT4_mRNA", "published/fig3_full"} <= names
    assert {"refit/figS11_rescue_bootstrap", "data/series_A_B", "data/series_a_b_"} <= names
