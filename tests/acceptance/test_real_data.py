"""Other labs' public measurements, from `init` on with no edit. REAL_DATA names their folder."""

import os
from pathlib import Path

import pandas as pd
import pytest

import mct1evo
from mct1evo.analyses.fit.summary import misses
from mct1evo.study.study import Study

pytestmark = pytest.mark.filterwarnings("ignore")
FOLDER = Path(os.environ["REAL_DATA"]).resolve()


def test_sum159_from_the_file_to_the_report(tmp_path):
    mct1evo.init(tmp_path, data=FOLDER / "sum159.csv")
    assert mct1evo.run(folder=tmp_path) == 0
    evidence, missed = (
        pd.read_csv(tmp_path / f"results/tables/{n}.csv") for n in ("evidence", "misses")
    )
    best = evidence.calibration[evidence.log_evidence.idxmax()]
    assert best == "lagged_death"
    assert missed.set_index("calibration").miss[best] <= 0.07
    marker = mct1evo.load(tmp_path / f"results/simulations/refit/{best}.nc").mct1
    assert float(marker.max()) == pytest.approx(float(marker.min()))
    assert "Doubling time" in (tmp_path / "results/report.html").read_text("utf-8")


def test_a_variant_follows_hepg2(tmp_path):
    mct1evo.init(tmp_path, data=FOLDER / "hepg2.csv")
    fits = {name: mct1evo.fit(name, folder=tmp_path) for name in Study.open(tmp_path).config.models}
    best = min(fits, key=lambda name: fits[name].R)
    assert misses({best: fits[best]}).miss.max() <= 0.07


def test_an_induced_silencing_needs_signalling(tmp_path):
    channel = {"data": {"cytometry": {"channel": "Citrine"}}}
    mct1evo.init(tmp_path, data=FOLDER / "reporter/samples.csv", settings=channel)
    study = Study.open(tmp_path)
    assert study.marker == "Citrine"
    settings = {
        "parameters": {"pull": {"unit": "1/day", "mechanism": "signalling"}},
        "bounds": {"pull": [0.01, 10]},
        "variants": {"silencing": {"rates": {"signalling": "-pull * x"}}},
        "calibrations": {
            name: {
                "variant": "silencing",
                "free": [*study.config.calibrations[name].free[:-1], "pull"],
            }
            for name in ("full", "spc_only")
        },
    }
    assert (
        mct1evo.verdict(folder=tmp_path, settings=settings).ruling.sel(mechanism="signalling")
        == "needed"
    )
