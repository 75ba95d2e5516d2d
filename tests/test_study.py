import numpy as np
import pandas as pd
import pytest
from samples import paper_table, simulated_table

from mct1evo.model.errors import InputError
from mct1evo.plan import Plan
from mct1evo.study import Study


@pytest.fixture
def plan_of(tmp_path):
    def make(table, **settings):
        table.to_csv(tmp_path / "data.csv", index=False)
        return Plan(Study.open(tmp_path, settings, data=tmp_path / "data.csv"))

    return make


def sd_of(plan, observable, day):
    return next(p.sd for p in plan.points["full"] if (p.observable, p.day) == (observable, day))


def test_the_papers_data_in_any_order_and_beside_other_series(plan_of):
    table = paper_table()[::-1].assign(**{"apoptotic (%)": 1.0})
    plan = plan_of(pd.concat([table, table.assign(cell_line="other")]))
    assert plan.published == plan.calibrations == ["full", "spc_only", "fec_only", "rescue"]
    assert (len(plan.points["full"]), len(plan.points["rescue"])) == (15, 17)
    assert list(plan.study.experiment("rescue")["initial"].values()) == [
        1.5e6,
        5.52,
        1.67,
        15565,
        8e6,
    ]
    assert np.ravel(plan.media()) == pytest.approx([5.52, 0, 2.76, 4.8225, 0, 9.645])
    assert plan.left_out == ["Only MCF7-sh-WISP2 is fitted; drawn but not fitted: other."]


def test_one_changed_value_ends_the_comparison_with_the_paper(plan_of):
    assert plan_of(paper_table().replace(33900, 33901)).published == []


def test_without_rescue_or_mct1_the_plan_says_what_it_leaves_out(plan_of):
    plan = plan_of(paper_table().drop(columns="mct1").query("experiment != 'rescue' and day < 5"))
    assert (plan.calibrations, plan.bootstrapped) == (["full", "spc_only", "fec_only"], ["full"])
    assert not plan.runs("long_term")
    for words in ("calibration rescue is left out", "no MCT1 readings", "long_term is left out"):
        assert words in " ".join(plan.left_out)


def test_any_days_and_replicates_and_a_measured_variance(plan_of):
    table = simulated_table([0, 0.5, 2.25, 9], 3)
    table.loc[1, "cells"] = np.nan
    plan = plan_of(table)
    assert sorted(len(point.replicates) for point in plan.points["full"]) == [2] + [3] * 14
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
    assert (len(plan.calibrations), plan.bootstrapped) == (4, [])


def test_a_start_in_the_config_stands_in_for_day_0(plan_of):
    initial = {"cells": 1e6, "glucose": 5, "lactate": 0, "mct1": 1e4}
    plan = plan_of(
        paper_table().query("day > 0"), experiments={"deprivation": {"initial": initial}}
    )
    assert plan.study.experiment("rescue")["initial"] == initial | {"mct1_variance": 8e6}


@pytest.mark.parametrize(("size", "batches"), [(1, 200), (50, 4), (60, 4), (500, 1)])
def test_batches_hold_each_refit_once(plan_of, size, batches):
    found = plan_of(paper_table(), bootstrap={"refits_per_job": size}).batches()
    assert len(found) == batches
    assert [j for first, last in found for j in range(first, last + 1)] == list(range(200))
