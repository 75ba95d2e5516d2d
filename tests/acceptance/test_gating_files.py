"""Duplicate tubes, a FlowJo workspace and awkward FCS files, in the folder GATING_FILES."""

import os
from pathlib import Path

import pytest

from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError

FOLDER = Path(os.environ["GATING_FILES"]).resolve()


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def read(file, channel, **settings):
        (tmp_path / "lab.csv").write_text(f"day,cytometry\n0,{file}\n")
        settings |= {"channel": channel, "folder": str(FOLDER)}
        return read_measurements(tmp_path / "lab.csv", cytometry=settings)

    return read


def test_cleaned_duplicates_agree(read):
    a, b = (read(f"hl60_tube_{tube}.fcs", "FL2-A", clean=True) for tube in "ab")
    assert [r.value for r in a.readings] == pytest.approx([2450, 2.9e6], rel=0.05)
    assert [r.value for r in b.readings] == pytest.approx([2500, 3.1e6], rel=0.05)
    assert b.readings[1].value == pytest.approx(a.readings[1].value, rel=0.2)
    assert a.cautions == b.cautions == ()
    assert "5 events make 86%" in read("hl60_tube_b.fcs", "FL2-A").cautions[0]


@pytest.mark.parametrize(
    ("file", "channel", "compensate", "mean"),
    [
        ("cyan.fcs", "FL 1 Log", False, 1217.984),
        ("made_value_ends_in_delim.fcs", "FL1-A", False, 4995.989),
        ("made_caret_delim.fcs", "FL1-A", False, 4995.989),
        ("made_pipe_escaped.fcs", "MCT1|FITC", False, 4995.989),
        ("made_stext_nodelim.fcs", "FL1-A", True, 3204.244),
        ("made_comp_export.fcs", "Comp-FL1-A", True, 3204.244),
    ],
)
def test_the_mean(read, file, channel, compensate, mean):
    found = read(file, channel, compensate=compensate)
    assert found.readings[0].value == pytest.approx(mean, rel=1e-6)


def test_a_transformed_export_is_refused(read):
    with pytest.raises(InputError, match="transformed by other software"):
        read("made_asinh_export.fcs", "FL1-A")


def test_a_population_of_a_workspace(read):
    def gated(file, channel, population):
        return read(file, channel, workspace={"file": "ellipse.wsp", "population": population})

    line = "data_set_simple_line_100.fcs"
    assert gated(line, "channel_A", "ellipse1").distributions[0].summary.kept == 51
    with pytest.raises(InputError, match="no population 'live' for it; it has ellipse1"):
        gated(line, "channel_A", "live")
    with pytest.raises(InputError, match="no such sample"):
        gated("cyan.fcs", "FL 1 Log", "ellipse1")
