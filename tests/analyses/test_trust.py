"""Simulated readings and labs, and the error rates that are counted on them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from workflows import Lab

from mct1evo.analyses.readings import Errors, simulated_readings
from mct1evo.analyses.trust import cells
from mct1evo.analyses.trust.labs import CONTROL, lab_problems
from mct1evo.analyses.trust.settings import MEDIUM
from mct1evo.analyses.trust.summary import by_kind
from mct1evo.running.dependencies import PACKAGE, closure


@pytest.fixture
def few_cells(monkeypatch):
    monkeypatch.setattr(cells, "CELLS", 2000)


def lab_readings(kind, protocol=None, truth=("signalling",)):
    return cells.Lab(kind, truth, np.random.default_rng(0)).readings(protocol or {}, range(6), 3)


def test_the_labs_share_no_code_with_the_model_or_the_likelihood():
    used = closure([PACKAGE / "analyses/trust/cells.py"])
    assert {file.name for file in used} == {"cells.py", "kinds.py", "readings.py"}


def test_errors_are_shared_by_a_day_and_by_a_series_and_have_a_floor():
    errors = {"cells": Errors(0.3, 0.2, 0.1), "glucose": Errors(0.05, floor=2)}
    true, rng = {"cells": np.ones((2, 2)), "glucose": np.zeros((2, 2))}, np.random.default_rng(0)
    read = [simulated_readings(true, errors, rng) for _ in range(4000)]
    expected = 0.09 * np.eye(4) + 0.04 * np.kron(np.eye(2), np.ones((2, 2))) + 0.01
    logs = np.log([each["cells"].ravel() for each in read])
    np.testing.assert_allclose(np.cov(logs.T), expected, atol=0.01)  # three standard errors
    assert np.std([each["glucose"] for each in read]) == pytest.approx(0.1, rel=0.03)


def test_the_gain_moves_a_tubes_mean_and_sd_alike():
    true = {"mct1": np.full((9, 3), 100.0), "mct1_variance": np.full((9, 3), 400.0)}
    errors = {"mct1": Errors(0.1, 0.1), "mct1_variance": Errors(0)}
    read = simulated_readings(true, errors, np.random.default_rng(0))
    assert read["mct1"].std() > 5
    np.testing.assert_allclose(read["mct1_variance"] ** 0.5 / read["mct1"], 0.2)


def test_a_fed_control_stays_flat_while_the_starved_culture_rises(few_cells):
    starved, fed = (lab_readings("fed_control", own)["mct1"].mean(1) for own in ({}, CONTROL))
    assert starved[-1] / starved[0] > 1.6
    assert fed[-1] / fed[0] == pytest.approx(1, abs=0.25)


def test_outliers_and_two_cultures_set_the_replicates_apart(few_cells):
    def widest(kind, name):
        return np.ptp(np.log(lab_readings(kind)[name]), axis=1).max()

    assert widest("staining", "cells") < 0.2 < widest("two_cultures", "cells")
    assert min(widest("outliers", "cells"), widest("outliers", "mct1_variance")) > 1.2


def test_the_points_of_four_days_and_of_a_fed_control(study, few_cells):
    def full(kind):
        return lab_problems(kind, 0, study.config.trust.models(), [], None, 1)[1]["full"]

    marker = [point for point in full("four_days").points if point.observable == "mct1"]
    assert {(p.day, len(p.replicates)) for p in marker} == {(0, 2), (3, 2), (4, 2), (5, 2)}
    assert {"G_star", "lambda_G"} <= {*full("fed_control").problem.bounds}


def test_the_rates_and_their_intervals():
    labs = [
        ("uneven", [True, False], ["needed", "needed"]),
        ("uneven", [True, True], ["not seen", "open"]),
        ("steady_state", [True, True], ["needed", "not seen"]),  # the blind spot
        ("no_change", [False, False], ["not seen", "not seen"]),
    ]
    kinds, there, rulings = map(list, zip(*labs, strict=True))
    result = xr.Dataset(
        {"kind": ("lab", kinds), "reason": "", "log_evidences": "", "picked": True}
        | {"there": (("lab", "mechanism"), there), "ruling": (("lab", "mechanism"), rulings)},
        {"mechanism": ["signalling", "fluctuation"], "judge": ["explanations"]},
    )
    table = by_kind(result).set_index("kind")
    total = table.loc["all"]
    assert (total.labs, total.mechanisms, total.found, total.falsely_not_seen) == (4, 4, 2, 1)
    rates = ["false_positive_rate", "sensitivity", "false_not_seen_rate"]
    assert total[rates].tolist() == [0.25, 0.5, 0.25]
    # One or more of four has a chance of 2.5% at the lower end, and none of one at the upper.
    assert total.false_positive_rate_lower == pytest.approx(1 - 0.975**0.25)
    assert table.false_positive_rate_upper["no_change"] == pytest.approx(0.975)
    assert np.isnan(table.sensitivity["no_change"])


@pytest.mark.thorough
def test_doublets_and_uneven_cells_fool_the_papers_models_and_not_the_explanations(tmp_path):
    trust = {"kinds": ["doublets", "uneven"], "labs": 1, "known": MEDIUM}
    Lab.new(tmp_path).run("trust", settings={"trust": trust})
    table = pd.read_csv(tmp_path / "results/tables/trust.csv", index_col=["judge", "kind"])
    assert table.labs_with_a_false_call["paper", "all"] >= 1
    counts = table.loc["explanations", "all"][["labs", "labs_with_a_false_call", "found"]]
    assert counts.tolist() == [2, 0, 2]
