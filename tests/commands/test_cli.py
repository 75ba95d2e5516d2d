import io
import json
import subprocess
import sys
from functools import partial

import pandas as pd
import pytest
import workflows
import xarray as xr
from samples import paper_table

import mct1evo
from mct1evo import store
from mct1evo.data import bundle
from mct1evo.paper import published


@pytest.fixture
def command(tmp_path):
    return partial(workflows.command, cwd=tmp_path, apart=True)


def table_of(result):
    assert result.returncode == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def test_the_version():
    printed = subprocess.check_output([sys.executable, "-m", "mct1evo", "--version"], text=True)
    assert printed == f"mct1evo {mct1evo.__version__}\n"


def test_simulate_prints_the_value_before_a_medium_change(command):
    table = table_of(command("simulate", "rescue", "--experiment", "rescue"))
    assert list(table) == ["day", "cells", "glucose", "lactate", "mct1", "mct1_variance"]
    assert list(table.iloc[0]) == [0, 1.5e6, 5.52, 1.67, 15565, 8e6]
    assert list(table.glucose[3:]) == pytest.approx([0.025344374, 15.620821, 5.2176871], rel=1e-7)


@pytest.mark.slow
def test_simulate_takes_a_file_and_either_solver(command, tmp_path):
    lines = [f"{name}: {value:e}" for name, value in published.parameter_sets()["spc_only"].items()]
    (tmp_path / "set.yaml").write_text("\n".join([*lines, "beta: 0e0"]))
    table = table_of(command("simulate", "set.yaml", "--solver", "grid"))
    assert table.mct1[5] == pytest.approx(32913.003, rel=5e-3)


def test_check_prints_each_reading_and_keeps_formulas_out(command, tmp_path):
    paper_table().assign(cell_line="@line").to_csv(tmp_path / "data.csv", index=False)
    table = table_of(command("check", "data.csv"))
    assert list(table) == ["cell_line", "experiment", "observable", "day", "replicate", "value"]
    assert len(table) == 42
    assert list(table.iloc[0]) == ["'@line", "deprivation", "cells", 0, 1, 1.5e6]


def test_check_warns_of_a_point_without_an_sd(command, tmp_path):
    paper_table().query("replicate == 1").to_csv(tmp_path / "data.csv", index=False)
    result = command("check", "data.csv")
    assert len(table_of(result)) == 21
    assert "noise.relative_floor" in result.stderr


def test_check_outside_a_study_takes_the_files_own_names_and_draws_them(command, tmp_path):
    (tmp_path / "a.csv").write_text("experiment,t,cells\n$low$,0,900\n$low$,24,990\nlate,72,2000")
    result = command("check", "a.csv", "--set", "data.units.day=h", "--plot", "a.png")
    assert list(table_of(result).experiment) == ["$low$", "$low$", "late"]
    assert "'late' has no day 0" in result.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    mct1evo.init(tmp_path)
    assert (
        "not under `experiments`" in command("check", "a.csv", "--set", "data.units.day=h").stderr
    )
    assert len(table_of(command("check"))) == 42


@pytest.mark.slow
def test_what_fit_prints_can_be_simulated(command, tmp_path):
    printed = command("fit", "spc_only", "--data", bundle.ROOT / bundle.WORKBOOK).stdout
    assert json.loads(printed)["R"] <= 69.58
    assert len(json.loads(printed)["parameters"]) == 13
    (tmp_path / "fit.json").write_text(printed)
    assert table_of(command("simulate", "fit.json")).mct1[3] == pytest.approx(25720, rel=0.01)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("simulate ful", "neither a file nor a published set"),
        ("simulate full --experiment x", "unknown experiment 'x'"),
        ("simulate full --solver x", "unknown solver 'x'"),
        ("simulate typo.yaml", "typo.yaml: unknown parameter 'gama_G' (did you mean gamma_G?)"),
        ("check none.xlsx", "none.xlsx: cannot be read"),
        ("fit none", "unknown calibration 'none'"),
        ("run", "`mct1evo init DIR` makes a study"),
        ("run -d . --configfile none.yaml", "none.yaml: cannot be read"),
        ("run -d . --config fitting.starts=3", "write seed=2"),
        ("init typo.yaml", "cannot be written"),
    ],
)
def test_a_mistake_gets_one_line(command, tmp_path, words, message):
    (tmp_path / "typo.yaml").write_text("gama_G: 1")
    result = command(*words.split())
    assert (result.returncode, result.stdout, len(result.stderr.splitlines())) == (1, "", 1)
    assert message in result.stderr


def test_a_fit_can_be_simulated_from_python_and_from_its_file(full_fit, tmp_path):
    store.save(full_fit, tmp_path / "fit.nc")
    for fit in (full_fit, tmp_path / "fit.nc"):
        assert mct1evo.simulate(fit).mct1[5].item() == pytest.approx(full_fit.predicted[-1].item())


@pytest.mark.parametrize(
    "wrong", [{"days": ["a"]}, {"days": [2, 1]}, {"folder": "none"}, {"settings": "quick.yaml"}]
)
def test_a_bad_argument_is_a_study_error(wrong):
    with pytest.raises(mct1evo.StudyError, match=next(iter(wrong))):
        mct1evo.simulate("full", **wrong)


def test_init_overwrites_nothing(tmp_path):
    mct1evo.init(tmp_path)
    (tmp_path / bundle.CONFIG).unlink()
    (tmp_path / bundle.WORKBOOK).write_text("mine")
    with pytest.raises(mct1evo.StudyError, match="exists already"):
        mct1evo.init(tmp_path)
    assert (tmp_path / bundle.WORKBOOK).read_text() == "mine"
    assert not (tmp_path / bundle.CONFIG).exists()


def test_a_result_opens_as_it_was_saved_unless_it_is_from_a_newer_format(tmp_path):
    run = mct1evo.simulate("full")
    store.save(run, tmp_path / "run.nc")
    xr.testing.assert_identical(mct1evo.load(tmp_path / "run.nc"), run)
    store.save(run.assign_attrs(format_version=99), tmp_path / "run.nc")
    with pytest.raises(mct1evo.StudyError, match="newer mct1evo"):
        mct1evo.load(tmp_path / "run.nc")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "result").write_text("old")
    with pytest.raises(KeyboardInterrupt), store.replacing(tmp_path / "result") as unfinished:
        unfinished.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result", "old")]
