"""Imports run one way, and only scripts and rules know of Snakemake."""

import re

import pytest

from mct1evo import bundle
from mct1evo.dependencies import PACKAGE, closure, imports_of

MAY_IMPORT = {
    "model": set(),
    "solvers": {"model"},
    "data": {"model"},
    "simulations": {"model", "solvers"},
    "inference": {"model", "solvers", "data", "simulations"},
    "plots": {"model"},
    "report": {"model", "data", "published.py", "bundle.py"},
    "config": {"model", "data", "solvers"},
}


def parts_of(files):
    return {file.relative_to(PACKAGE).parts[0] for file in files if file.is_relative_to(PACKAGE)}


def test_every_subpackage_has_a_rule():
    assert {file.parent.name for file in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("part", MAY_IMPORT)
def test_import_directions(part):
    for source in (PACKAGE / part).rglob("*.py"):
        assert parts_of(imports_of(source)) <= MAY_IMPORT[part] | {part}, source


def test_the_package_hides_no_import_and_knows_no_result_path():
    hidden = re.compile(r"^\s*(from \.|(from|import) snakemake)|[\"']results/", re.MULTILINE)
    assert [source for source in PACKAGE.rglob("*.py") if hidden.search(source.read_text())] == []


@pytest.mark.parametrize("script", ["figures", "tables", "report"])
def test_figures_and_tables_never_solve_or_fit(script):
    sources = [bundle.ROOT / f"scripts/{script}.py", *PACKAGE.glob("plots/*.py")]
    assert not parts_of(closure(sources)) & {"solvers", "inference", "simulations"}
