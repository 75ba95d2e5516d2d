"""Real instruments' files, in the folder FCS_FILES, against two other readers' values."""

import csv
import os
from pathlib import Path

import pytest

from mct1evo.data.reader import read_measurements

FOLDER = Path(os.environ["FCS_FILES"]).resolve()
EXPECTED = list(csv.DictReader((FOLDER / "expected.csv").read_text(encoding="utf-8").splitlines()))


def test_there_are_files():
    assert EXPECTED


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: f"{row['file']}-{row['dataset']}")
def test_mean_and_variance(row, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "lab.csv").write_text(f"day,cytometry\n0,{FOLDER / row['file']}\n")
    settings = {"channel": row["channel"], "dataset": int(row["dataset"])}
    found = read_measurements(tmp_path / "lab.csv", cytometry=settings)
    expected = [float(row["mean"]), float(row["variance"])]
    assert [reading.value for reading in found.readings] == pytest.approx(expected, rel=1e-6)
    assert found.distributions[0].summary.kept == int(row["events"])
