"""Checks on the default study, once `make` has run."""

import subprocess
from pathlib import Path

import pandas as pd
import pytest
from browser import inspect_page

import mct1evo
from mct1evo.analyses.designs.summary import overall


@pytest.mark.parametrize(
    ("name", "most", "published"),
    [
        ("full", 64.81, 83.067),
        ("spc_only", 69.58, 114.976),
        ("fec_only", 78.67, 196.603),
        ("rescue", 165, 3594.9),
    ],
)
def test_R(name, most, published):
    scores = pd.read_csv("results/tables/calibration.csv", index_col=["source", "calibration"]).R
    assert scores["refit", name] <= most
    assert scores["published", name] == pytest.approx(published, rel=2e-5)


@pytest.mark.parametrize("name", ["full", "rescue"])
def test_200_refits_and_ensembles(name):
    assert mct1evo.load(f"results/bootstrap/{name}.nc").R.count() == 200
    assert mct1evo.load(f"results/ensembles/refit/{name}_refits.nc").sizes["member"] == 200


def test_the_evidence_is_that_of_an_independent_sampler():
    table = pd.read_csv("results/tables/evidence.csv")
    logs = table.query("calibration != 'rescue'").log_evidence.tolist()
    # From dynesty with 500 live points. The margin is two standard errors of each sampler.
    assert logs[:3] == pytest.approx([-4.1, -3.4, -3.0], abs=2 * (0.16 + 0.25))
    assert logs[3:] == pytest.approx([-6.3, -18.1, -7.9], abs=1.5)  # see docs/posterior.md
    assert table.error.max() < 0.25


def test_the_explanations_are_as_probable_as_an_independent_prototype_found():
    table = pd.read_csv("results/tables/explanations.csv")
    logs = table.query("data == 'measured'").log_evidence.tolist()
    assert logs == pytest.approx([-11.2, -10.0, -8.5, -13.8], abs=0.5)  # each good to about 0.3
    assert table.error.max() < 0.25


def test_the_answer_is_short_and_says_what_the_data_show_first():
    answer = Path("results/answer.txt").read_text("utf-8")
    assert len(answer.split()) <= 120
    shown = answer.index("Selection within one population does not explain this")
    assert shown < answer.index("cannot say whether signalling or fluctuation is at work")
    assert "estimates" not in answer


def test_the_best_design_finds_the_true_explanation_four_times_in_five():
    for data in ("measured", "with_variance_estimates"):
        assert overall(mct1evo.load(f"results/analysis/designs/{data}.nc")).max() >= 0.8


def test_y_H_has_a_narrow_bootstrap_interval_only_because_of_its_bound():
    y_H = pd.read_csv("results/tables/identifiability.csv", index_col="parameter").loc["y_H"]
    assert (y_H.verdict, y_H.bootstrap_note) == (
        "one side",
        "narrow only because it sits on a bound",
    )


def test_the_report_judges_the_papers_claims_and_stays_short(tmp_path):
    page = inspect_page(Path("results/report.html"), tmp_path)
    assert "conclusions are not judged" not in page["text"]
    assert len(page["inView"].split()) <= 1500
    assert page["figuresInView"] <= 6


def test_a_second_make_does_nothing():
    assert (
        "Nothing to be done"
        in subprocess.run(["make"], capture_output=True, text=True, check=True).stderr
    )
