"""Checks on the default study, once `make` has run."""

import subprocess

import pandas as pd
import pytest

import mct1evo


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


def test_a_second_make_does_nothing():
    assert (
        "Nothing to be done"
        in subprocess.run(["make"], capture_output=True, text=True, check=True).stderr
    )
