"""Any vessel and any cytometer, and what a bad fit says. All data but the paper's are made up."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from samples import paper_table

import mct1evo
from mct1evo.data import bundle
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.quantities import PARAMETERS
from mct1evo.study.study import Study


@pytest.fixture
def saved(tmp_path):
    def save(table):
        table.to_csv(tmp_path / "data.csv", index=False)
        return tmp_path / "data.csv"

    return save


def rescaled(cells=1, mct1=1):
    table = paper_table()
    return table.assign(cells=table.cells * cells, mct1=table.mct1 * mct1)


def said_by(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, "\n".join(str(warning.message) for warning in caught)


def culture(**columns):
    one = pd.DataFrame({"experiment": "deprivation", "day": range(5), **columns})
    values = list(columns)
    other = one.assign(**{name: 1.04 * one[name] for name in values})
    return pd.concat([one.assign(replicate=1), other.assign(replicate=2)])


@pytest.mark.parametrize(("cells", "mct1"), [(1e-3, 1), (1, 1e-3), (1e3, 1e3), (1 / 50, 7)])
def test_R_does_not_depend_on_the_scale(saved, cells, mct1):
    fit, said = said_by(mct1evo.fit, "full", data=saved(rescaled(cells, mct1)))
    assert float(fit.R) == pytest.approx(64.804, rel=1e-3)
    assert fit.upper_bound.sel(parameter=["d", "y_H", "m"]).values == pytest.approx(
        [1e-5 / cells, 1e5 * mct1, 4]
    )
    assert "bounds" not in said


def test_the_papers_data_get_the_papers_bounds(study):
    typed = read_mapping(bundle.ROOT / bundle.CONFIG)["bounds"]
    assert study.bounds("rescue") == {name: list(map(float, typed[name])) for name in PARAMETERS}


def test_typed_bounds_stay_and_a_config_without_the_key_scales_nothing(saved):
    file = saved(rescaled(0.01, 0.01))
    own = {"calibrations": {"full": {"bounds": {"d": [1e-6, 1e-4], "y_H": [400, 900]}}}}
    study = Study.open(bundle.ROOT, own, data=file)
    assert [study.bounds("full")[name] for name in ("d", "y_H", "y_L")] == [
        [1e-6, 1e-4],
        [400, 900],
        [0, 150],
    ]
    assert study.experiment("rescue")["initial"]["mct1_variance"] == 800
    released = Study.open(bundle.ROOT / "tests/stored/format-1", data=file)
    assert released.bounds("full")["y_H"] == [35000, 100000]
    assert released.experiment("rescue")["initial"]["mct1_variance"] == 8e6


def test_a_typed_level_that_clashes_with_a_scaled_one_is_refused(saved):
    own = {"calibrations": {"full": {"bounds": {"y_H": [35000, 50000]}}}}
    with pytest.raises(mct1evo.StudyError, match=r"calibrations\.full: y_H must be above y_L"):
        mct1evo.fit("full", data=saved(rescaled(mct1=10)), settings=own)


@pytest.mark.parametrize(
    ("scale", "culprit"),
    [({"cells": 1 / 50}, "kappa_G"), ({"mct1": 10}, "y_H"), ({"cells": 1e3}, "d")],
)
def test_a_fit_that_its_bounds_hold_back_says_so(saved, scale, culprit):
    _, said = said_by(
        mct1evo.fit, "full", data=saved(rescaled(**scale)), settings={"scale_bounds": False}
    )
    assert re.search(rf"No parameters within the bounds.* {culprit} = .*scale_bounds", said)


def test_an_undeclared_feed_is_named_by_check_and_by_fit(saved):
    file = saved(culture(cells=np.linspace(1e6, 3e6, 5), glucose=[10, 6, 2, 15, 9]))
    rise = "glucose rises from 2.04 to 15.3 mM between days 2 and 3"
    assert rise in said_by(mct1evo.check, file)[1]
    _, said = said_by(mct1evo.fit, "spc_only", data=file)
    assert rise in said
    assert "glucose on day 3 of deprivation is 15.3, and the closest is 10.2" in said
    changes = [{"day": 2, "glucose": 20, "lactate": 0}]
    declared = {"experiments": {"deprivation": {"medium_changes": changes}}}
    assert "rises" not in said_by(mct1evo.check, file, settings=declared)[1]


def test_counts_alone_are_fitted_with_what_they_cannot_inform_named(saved):
    fit, said = said_by(
        mct1evo.fit, "full", data=saved(culture(cells=[5e3, 9e3, 17e3, 29e3, 41e3]))
    )
    assert float(fit.R) < 2
    assert "glucose. It is assumed to start at 5.5 mM" in said
    assert "mean MCT1 after day 0 informs beta, lambda_L, y_L, y_H and zeta" in said
    assert "lactate after day 0 informs alpha_L, kappa_L, eta_L and c" in said
    assert "gamma_G" not in said
