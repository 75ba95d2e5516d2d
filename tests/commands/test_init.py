"""From a lab's file to a study that runs as it is. The numbers are made up."""

import shutil

import pytest
import yaml
from samples import paper_table
from workflows import command

import mct1evo
from mct1evo.data import bundle
from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError
from mct1evo.study.command_line import setting
from mct1evo.study.plan import Plan
from mct1evo.study.reading import reader_options
from mct1evo.study.study import Study
from mct1evo.study.yaml_text import rewritten

pytestmark = pytest.mark.filterwarnings("ignore")
TEMPLATE = (bundle.ROOT / bundle.CONFIG).read_text("utf-8")
WELL = "day,cells,glucose\n0,5000,5.5\n1,9000,4.9\n2,17000,3.8\n3,26000,0\n"


@pytest.fixture
def start(tmp_path):
    def start(text, **settings):
        (file := tmp_path / "my {data}.csv").write_text(text, encoding="utf-8")
        mct1evo.init(tmp_path / "study", data=file, settings=settings)
        file.unlink()
        return Plan(Study.open(tmp_path / "study"))

    return start


def test_one_replicate_in_a_well_with_no_experiment_named(start, tmp_path):
    with pytest.warns(UserWarning, match="each sd at least 5%"):
        plan = start(WELL)
    assert list(plan.study.config.experiments) == ["culture"]
    assert (
        list(plan.scope.fits) == plan.scope.ranked == ["full", "lagged_death", "further_nutrient"]
    )
    assert "MCT1 was not measured" in plan.scope.no_verdict
    assert all(
        "x" not in own.model.rates["growth"].names for own in plan.scope.calibrations.values()
    )
    assert plan.study.bounds("full")["kappa_G"] == pytest.approx([3e-5, 3e-3])
    assert [point.sd for point in plan.scope.calibrations["full"].points][2:] == pytest.approx(
        [1300, 0.245, 0.19, 0.055]
    )
    assert not [path for path in plan.results() if "published" in path]
    assert "# a passage, and a drug" in (tmp_path / "study" / bundle.CONFIG).read_text("utf-8")


def test_experiments_keep_their_names_whatever_they_are(start):
    names = ["1", "no", "low: 1 g/l # é", "rescue"]
    rows = [f'"{name}",{row}' for name in names for row in WELL.splitlines()[1:]]
    plan = start("\n".join(["experiment,day,cells,glucose", *rows]))
    experiments = plan.scope.experiments("full")
    assert list(experiments) == names
    assert experiments["rescue"]["medium_changes"] == []


def test_the_papers_protocol_is_not_assumed_for_other_data(start):
    plan = start(paper_table().assign(cells=lambda table: table.cells / 50).to_csv(index=False))
    assert list(plan.scope.fits) == ["full", "spc_only", "fec_only"]
    assert list(plan.scope.experiments(*plan.scope.fits)) == ["deprivation"]
    assert "'rescue' is drawn, but no calibration fits it" in " ".join(plan.left_out)


def test_the_papers_data_get_the_papers_study(start):
    assert len(start(paper_table().to_csv(index=False)).scope.sources["published"].fits) == 4


def test_the_first_of_several_cell_lines_is_fitted(start):
    rows = [f"{line},{row}" for line in "AB" for row in WELL.splitlines()[1:]]
    assert start("\n".join(["cell_line,day,cells,glucose", *rows])).study.cell_line == "A"


def test_a_series_that_starts_after_seeding_counts_from_its_first_sample(start, tmp_path):
    with pytest.warns(UserWarning, match="first sample, 6 h after seeding"):
        plan = start("time (h),cells\n6,5000\n30,9000\n54,17000\n")
    assert plan.study.fitted_days("culture") == [1, 2]
    assert plan.study.experiment("culture")["initial"]["cells"] == 5000
    in_a_job = read_measurements(plan.study.file, **reader_options(plan.study.config))
    assert in_a_job == plan.study.measurements
    seeded = {"experiments": {"culture": {"initial": {"cells": 4000}}}}
    assert Study.open(tmp_path / "study", seeded).fitted_days("culture") == [0.25, 1.25, 2.25]


def test_a_series_that_starts_later_than_a_day_is_refused(start):
    with pytest.raises(InputError, match="has no day 0 for cells"):
        start("time (h),cells\n25,5000\n30,9000\n54,17000\n")


def test_a_refusal_names_the_setting_and_init_takes_it(tmp_path):
    (tmp_path / "lab.csv").write_text(WELL.replace("day", "time"))

    def call(*more):
        return command("init", "study", "--data", "lab.csv", *more, cwd=tmp_path, apart=True)

    refusal = call()
    assert (refusal.returncode, len(refusal.stderr.splitlines())) == (1, 1)
    assert "data.units" in refusal.stderr and "--set" in refusal.stderr
    assert not (tmp_path / "study").exists()
    (tmp_path / "draft.yaml").write_text(refusal.stdout)
    assert "replace the ? of the draft" in call("--configfile", "draft.yaml").stderr
    (tmp_path / "draft.yaml").write_text(refusal.stdout.replace("'?'", "h"))
    assert call("--configfile", "draft.yaml").returncode == 0
    assert Study.open(tmp_path / "study").fitted_days("culture")[0] == pytest.approx(1 / 24)
    shutil.rmtree(tmp_path / "study")
    assert call("--set", "data.units.day=weeks", "--set", "seed=7").returncode == 0
    study = Study.open(tmp_path / "study")
    assert (study.fitted_days("culture"), study.config.seed) == ([7, 14, 21], 7)


@pytest.mark.parametrize(
    ("entry", "keys"),
    [
        ("experiments.G0.5.initial.glucose=1", ["experiments", "G0.5", "initial", "glucose"]),
        ("experiments.1.5 g.l.follows=a", ["experiments", "1.5 g.l", "follows"]),
        ('experiments."a.initial=b".follows=a', ["experiments", "a.initial=b", "follows"]),
        (r"experiments.a\.events.follows=a", ["experiments", "a.events", "follows"]),
        ("experiments.G0.5=null", ["experiments", "G0.5"]),
        ("experiments.a.intial.cells=1", ["experiments", "a", "intial", "cells"]),
        ("data.cytometry.gates.FSC.A=[1, 2]", ["data", "cytometry", "gates", "FSC.A"]),
        ("data.cytometry.workspace.file=a.wsp", ["data", "cytometry", "workspace", "file"]),
    ],
)
def test_a_name_in_a_setting_may_hold_dots(entry, keys):
    found = setting(entry)
    for key in keys:
        found = found[key]
    assert not isinstance(found, dict)


def test_a_new_study_is_read_by_its_description_alone(start, tmp_path, monkeypatch):
    study = start("Day,Glc (g/l),note\n0,1.80156,fresh\n1,0.90078,\n").study
    assert study.config.data.cytometry.clean
    monkeypatch.setattr("mct1evo.data.reader.guess_tables", None)
    study.file.write_text(study.file.read_text() + "2,0.450390,\n\nEnded here\n")
    assert mct1evo.check(folder=tmp_path / "study").value.values.tolist() == [10, 5, 2.5]
    study.file.write_text(study.file.read_text().replace("g/l", "mM"))
    with pytest.raises(InputError, match=r"cell B1: the headers no longer match.*'Glc \(g/l\)'"):
        mct1evo.check(folder=tmp_path / "study")


def test_another_file_or_a_hint_is_still_guessed(start, tmp_path):
    start("day,cells,total\n0,900,950\n1,990,999")
    (tmp_path / "other.csv").write_text("glucose,day\n5,0")
    with pytest.warns(UserWarning, match="its layout is guessed"):
        assert mct1evo.check(tmp_path / "other.csv", folder=tmp_path / "study").value.item() == 5
    hint = {"data": {"columns": {"cells": "total"}}}
    assert Study.open(tmp_path / "study", hint).means["culture", "cells", 0] == 950


def test_each_file_of_a_description_is_copied(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tables = []
    for name, text in {"cells": "0,900\n1,990", "glucose": "0,5\n1,4"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "lab.csv").write_text(text)
        tables.append(
            {"file": f"{name}/lab.csv", "rows": [1, None], "columns": {"A": "day", "B": name}}
        )
    mct1evo.init("study", settings={"data": {"tables": tables}})
    shutil.rmtree("glucose")
    assert mct1evo.check(folder="study").value.values.tolist() == [900, 990, 5, 4]


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"data": {"tables": [{"sheet": "a: #\n" * 50, "rows": {3: {"is": "{day}"}}}], "file": "x"}},
        {"seed": 2, "models": ["a # b", "c"]},
        {"experiments": {"x: y": {"medium_changes": [{"day": 1, "glucose": 2}]}}},
        {"noise": {}, "grid": {"dx": 1}, "new": {"a": {"b": None}}},
        {"scenarios": {"sweeps": {"m": [1.0]}, "days": "1\n2"}},
    ],
)
def test_a_rewritten_config_reads_as_wanted(change):
    wanted = yaml.safe_load(TEMPLATE) | change
    text = rewritten(TEMPLATE, wanted)
    assert yaml.safe_load(text) == wanted
    assert change or text == TEMPLATE
