"""Real instruments' files, in the folder FCS_FILES, against two other readers' values."""

import csv
import os
from pathlib import Path

import pytest

from mct1evo.analyses.populations.compute import populations
from mct1evo.data.reader import read_measurements
from mct1evo.data.yaml_file import read_mapping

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


@pytest.mark.parametrize(
    ("file", "channel", "voltage", "marker"),
    [
        ("calibur_data1.fcs", "FL1-H", "BDWORD15 501", "CD4"),
        ("gallios.lmd", "FL1-A", "@P3GAIN 1 with 450", "MCT1"),
        ("attune_G11.fcs", "BL1-A", "300", "GFP"),
        ("macsquant31.fcs", "FL7-A", "380", "MCT1"),
    ],
)
def test_the_detector_and_the_marker(file, channel, voltage, marker, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "lab.csv").write_text(f"day,cytometry\n0,{FOLDER / file}\n")
    found = read_measurements(tmp_path / "lab.csv", cytometry={"channel": channel})
    assert (found.distributions[0].summary.voltage, found.marker) == (voltage, marker)


def test_a_gain_in_a_vendors_keyword_is_no_rise(tmp_path, monkeypatch):
    """The case is in the folder `readings`, beside FCS_FILES."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    file = FOLDER.with_name("readings") / "gain_in_vendor_keyword.csv"
    found = read_measurements(file, **read_mapping(file.with_suffix(".yaml"))["data"])
    rows = csv.DictReader(file.with_suffix(".expected.csv").read_text("utf-8").splitlines())
    expected = {(row["observable"], float(row["day"])): float(row["value"]) for row in rows}
    assert {(r.observable, r.day): r.value for r in found.readings} == pytest.approx(expected)
    assert any("a gain of 4 undone" in note for note in found.notes)
    assert found.cautions == ()


# Model-labelled from the histograms. The files of the Gallios hold beads of eight levels.
@pytest.mark.parametrize(
    ("file", "channel", "peaks"),
    [
        ("attune_G11.fcs", "BL1-A", 2),
        ("attune_G11.fcs", "YL2-A", 1),  # skewed
        ("calibur_data1.fcs", "FL2-H", 2),
        ("calibur_data1.fcs", "FL2-A", 1),  # whole numbers, three quarters of them zero
        ("cytek_xp5.fcs", "FL3", 1),  # a third in the lowest bin
        ("cytek_xp5.fcs", "FL4 red", 2),
        ("fortessa.fcs", "FITC-A", 1),  # about zero
        ("gallios.lmd", "FL1-A", 2),
        ("macsquant31.fcs", "FL7-A", 1),
    ],
)
def test_the_number_of_peaks(file, channel, peaks, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "lab.csv").write_text(f"day,cytometry\n0,{FOLDER / file}\n")
    found = read_measurements(tmp_path / "lab.csv", cytometry={"channel": channel})
    assert populations(found.distributions).peaks.item() == peaks
