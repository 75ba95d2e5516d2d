"""Imports run one way, an analysis has one home, and rule files hold rules."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from workflows import SOURCE

from mct1evo.analyses import ANALYSES
from mct1evo.data import bundle
from mct1evo.running.dependencies import PACKAGE, closure, imports_of
from mct1evo.study.plan import Plan
from mct1evo.study.schema import Config

# Each may import from those before it.
LAYERS = ["model", "solvers", "data", "inference", "display", "exporting"]
LAYERS += ["analyses", "paper", "report", "study", "running", "commands"]
RULE_FILES = [bundle.ROOT / "Snakefile", *bundle.ROOT.glob("workflow/rules/*.smk")]
SOURCES = [*PACKAGE.rglob("*.py"), *bundle.ROOT.glob("scripts/*.py"), *RULE_FILES]


def parts_of(files):
    return {file.relative_to(PACKAGE).parts[0] for file in files if file.is_relative_to(PACKAGE)}


def test_every_subpackage_has_its_layer_and_the_root_holds_the_public_face():
    assert {file.parent.name for file in PACKAGE.glob("*/__init__.py")} <= set(LAYERS)
    root = {file.stem for file in PACKAGE.glob("*.py")}
    assert root == {"__init__", "__main__", "api", "cli", "scripting", "store", "writing"}


@pytest.mark.parametrize("layer", LAYERS)
def test_import_directions(layer):
    allowed = set(LAYERS[: LAYERS.index(layer) + 1])
    allowed |= {"study": {"store.py"}, "running": {"writing.py"}}.get(layer, set())
    for source in (PACKAGE / layer).rglob("*.py"):
        assert parts_of(imports_of(source)) <= allowed, source


def test_no_result_depends_on_how_jobs_are_run():
    assert parts_of(closure([PACKAGE / "store.py"])) == {"store.py", "writing.py", "model"}
    assert "running" not in parts_of(closure(bundle.ROOT.glob("scripts/*.py")))


def test_snakemake_is_imported_in_one_folder_and_the_repository_has_no_link():
    importing = re.compile(r"^\s*(from|import) snakemake", re.MULTILINE)
    assert parts_of(f for f in SOURCES if importing.search(f.read_text())) == {"running"}
    for name in SOURCE:
        assert not any(
            map(Path.is_symlink, [bundle.ROOT / name, *bundle.ROOT.glob(f"{name}/**/*")])
        )


def test_what_snakemake_does_not_document_is_in_one_file():
    private = re.compile(r"\bworkflow\.[a-z]|snakemake(\.| import )cli|snakemake\.logging\"")
    assert [f.name for f in SOURCES if private.search(f.read_text())] == ["engine.py"]


def test_there_is_a_rule_file_for_each_stage():
    stages = {"ingest", "calibrate", "bootstrap", "posterior", "predict", "report"}
    assert {file.stem for file in RULE_FILES} == {"Snakefile", "common", *stages}


def test_each_rule_names_its_script_once_and_each_script_has_a_rule():
    named = set()
    for file in RULE_FILES:
        for block in re.split(r"^(?:use rule \w+ as|rule) ", file.read_text(), flags=re.M)[1:]:
            scripts = re.findall(r'"(scripts/\w+\.py)"', block)
            assert len(scripts) == ("output:" in block), block
            named |= {bundle.ROOT / script for script in scripts}
    assert named == {*bundle.ROOT.glob("scripts/*.py")}


def test_the_order_of_the_analyses_is_only_that_of_the_report(study, monkeypatch):
    plan = Plan(study)
    backwards = dict(reversed(study.config.analyses().items()))
    monkeypatch.setattr(Config, "analyses", lambda _: backwards)
    other = Plan(study)
    assert other.running != plan.running
    assert (other.scope.results, other.figures) == (plan.scope.results, plan.figures)


def test_the_package_hides_no_import():
    hidden = re.compile(r"^\s*from \.", re.MULTILINE)
    assert [source for source in PACKAGE.rglob("*.py") if hidden.search(source.read_text())] == []


def test_the_list_names_every_analysis():
    assert {file.parent.name for file in PACKAGE.glob("analyses/*/settings.py")} == set(ANALYSES)


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_has_one_home(name):
    for source in (PACKAGE / "analyses" / name).glob("*.py"):
        assert {f.parent.name for f in imports_of(source)} & set(ANALYSES) <= {name}, source
    # In a sentence, "fit" or "bootstrap" is only a word.
    naming = re.compile(
        rf"(analyses|settings|config)\.{name}\b|analyses\[.{name}.\]|^ +\"{name}\",$", re.M
    )
    elsewhere = [
        source.name
        for source in PACKAGE.rglob("*.py")
        if name not in str(source.relative_to(PACKAGE)) and naming.search(source.read_text())
    ]
    assert len(elsewhere) <= 3, elsewhere


def test_rule_files_hold_rules():
    text = "".join(file.read_text() for file in RULE_FILES)
    assert len(re.findall(r"^\s*def ", text, re.MULTILINE)) <= 5
    assert not re.search(r"^ +(use )?rule\b|^rule:", text, re.MULTILINE)


def test_figures_and_tables_never_solve_or_fit():
    sources = [bundle.ROOT / f"scripts/{name}.py" for name in ("figure", "tables", "report")]
    sources += [*PACKAGE.glob("analyses/*/figure*.py"), *PACKAGE.glob("analyses/*/summary.py")]
    used = closure([*sources, *PACKAGE.glob("paper/claims.py")])
    assert "solvers" not in parts_of(used)
    light = {"verdict.py", "weighing.py", "explanations.py", "rmse.py", "likelihood.py"}
    assert {f.name for f in used if "inference" in f.parts} <= light
    assert "compute.py" not in {file.name for file in used}


def test_rewording_a_verdict_resamples_nothing():
    sampling = ["inference/posterior", "analyses/posterior/compute", "analyses/robustness/compute"]
    used = closure(PACKAGE / f"{name}.py" for name in sampling)
    assert PACKAGE / "inference/verdict.py" not in used


def test_all_else_reads_the_verdict_that_one_rule_writes():
    ruling = re.compile(r"inference\.verdict import .*\bverdict\b|inference import verdict")
    writers = {
        f.relative_to(bundle.ROOT).as_posix() for f in SOURCES if ruling.search(f.read_text())
    }
    others = {"src/mct1evo/api.py", "src/mct1evo/analyses/trust/compute.py"}
    assert writers == {"scripts/verdict.py", *others}


def test_no_computation_depends_on_a_figure_or_on_the_paper():
    used = closure(f for f in bundle.ROOT.glob("scripts/*.py") if "paper" not in f.name)
    assert not {"figure.py", "summary.py"} & {f.name for f in used if f.is_relative_to(PACKAGE)}
    assert "paper" not in parts_of(used)


def test_check_and_the_plan_are_light():
    code = """import sys, mct1evo.study.plan
assert not {"pandas", "xarray", "matplotlib", "numba"} & set(sys.modules)
mct1evo.check("resources/measurements.xlsx")
assert "numba" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], cwd=bundle.ROOT, check=True)
