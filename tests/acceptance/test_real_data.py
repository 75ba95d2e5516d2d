"""Other labs' public measurements, from `init` on with no edit. REAL_DATA names their folder."""

import os
import re
from pathlib import Path

import pandas as pd
import pytest
from browser import inspect_page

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


def first_page(name, channel, folder):
    """Return the peaks, and the words in view."""
    settings = {"data": {"cytometry": {"channel": channel}}}
    mct1evo.init(folder / name, data=FOLDER / name / "samples.csv", settings=settings)
    assert mct1evo.run(folder=folder / name) == 0
    page = inspect_page(folder / name / "results/report.html", folder)
    assert len(page["inView"].split()) <= 1500
    assert 2 <= page["figuresInView"] <= 6
    assert "Lost:" not in page["text"] or "There is no verdict" not in page["text"]
    return pd.read_csv(folder / name / "results/tables/populations.csv"), page["inView"]


def test_an_induced_silencing_needs_signalling(tmp_path):
    tubes, page = first_page("reporter", "Citrine", tmp_path)
    assert "Signalling is needed" in page
    assert "the one peak moves down" in page
    assert not re.search("glucose|lactate|MCT1|two peaks", page)
    assert tubes.peaks.tolist() == [1] * 18


def test_two_peaks_lead_the_answer_and_get_no_ruling(tmp_path):
    tubes, page = first_page("two_peaks", "mCherry", tmp_path)
    assert tubes.peaks.tolist() == [2] * 18
    shares = tubes.groupby("day").low_share.mean().tolist()
    assert shares == pytest.approx([0.20, 0.27, 0.28, 0.36, 0.49, 0.65], abs=0.04)
    levels = tubes[["low_level", "high_level"]].median().tolist()
    assert levels == pytest.approx([10**2.9, 10**4.1], rel=0.15)
    answer = (tmp_path / "two_peaks/results/answer.txt").read_text("utf-8")
    assert answer.startswith("In doxycycline, mCherry has two peaks, and their shares change")
    assert len(answer.split()) <= 120
    assert all(words in page for words in ("Only sorted cells", "Sort the two peaks"))
    assert not any(words in page for words in ("debris", "glucose", "follows every"))
    found = mct1evo.verdict(folder=tmp_path / "two_peaks")
    assert found.objection.item()
    assert (found.ruling == "none").all()
