"""Labs that another program simulated, named by their truth. LAB_TRUTHS names their folder."""

import os
from pathlib import Path

import pytest
import yaml

import mct1evo

FOLDER = Path(os.environ.get("LAB_TRUTHS", ""))
pytestmark = pytest.mark.skipif("LAB_TRUTHS" not in os.environ, reason="LAB_TRUTHS is not set")
ONLY_RULINGS = {"robustness": {"enabled": False}}


@pytest.mark.parametrize(
    ("lab", "config"),
    [
        ("weak_four_days", None),
        ("outlier", None),
        ("missing_days", None),
        ("control_arm_means_only", "control_arm.yaml"),
    ],
)
def test_a_lab_of_signalling_gets_a_true_or_an_open_ruling(lab, config):
    settings = {}
    if config:
        settings = yaml.safe_load((FOLDER / config).read_text())
        settings["verdict"] = {"experiments": ["deprivation", *settings["experiments"]]}
    found = mct1evo.verdict(data=FOLDER / f"signalling-{lab}.csv", settings=settings | ONLY_RULINGS)
    print(found[["log_evidence", "probability"]].to_dataframe(), found.ruling.values, sep="\n")
    assert found.ruling.sel(mechanism="signalling") in ("needed", "open")
    assert found.ruling.sel(mechanism="fluctuation") in ("not seen", "open")
