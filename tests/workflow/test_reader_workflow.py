"""The simulated FCS files of docs/cytometry.md, through the workflow."""

import runpy
import shutil

import pytest
from workflows import Lab

import mct1evo
from mct1evo.data import bundle

TARGET = "results/analysis/distributions.nc"
GATES = "results/figures/data/gates_2.png"
SETTINGS = {
    "data": {
        "cytometry": {"channel": "MCT1", "compensate": True, "gates": {"size": [50000, None]}}
    },
    "calibrations": {name: {"enabled": False} for name in ("full", "fec_only")},
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_only_a_changed_fcs_file_reruns_anything(tmp_path, monkeypatch):
    files, lab = tmp_path / "lab", Lab(tmp_path / "study")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(bundle.ROOT / "docs/simulate_cytometry.py")["main"](files)
    mct1evo.init(lab.folder, data=files / "counts.csv", settings=SETTINGS)
    lab.run(TARGET, GATES)
    result, truth = lab.load("analysis/distributions"), mct1evo.simulate("spc_only")
    for name in ("mct1", "mct1_variance"):
        expected = truth[name].sel(day=result.sample_day).values
        assert result[name].values == pytest.approx(expected, rel=0.1)
    assert not result.far.any()
    assert lab.load("analysis/gates").share.values == pytest.approx(0.9, abs=0.02)

    file = files / "fcs/simulated_day3_A.fcs"
    file.write_bytes(file.read_bytes())
    assert lab.jobs(TARGET) == set()
    shutil.copy(file.with_name("simulated_day4_A.fcs"), file)
    assert lab.jobs(TARGET) == {"fit spc_only", "distributions"}
