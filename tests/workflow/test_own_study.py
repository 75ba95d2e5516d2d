"""Other data and other settings, each as far as its own target."""

import pandas as pd
import pytest
from samples import paper_table
from workflows import OFF, Lab, all_fixed_but, small_lab

from mct1evo.data import bundle
from mct1evo.study.plan import Plan, paths_in
from mct1evo.study.study import Study

pytestmark = pytest.mark.slow


def test_a_study_without_mct1_readings(tmp_path):
    lab = small_lab(tmp_path)
    paper_table().drop(columns="mct1").query("experiment != 'rescue' and day < 5").to_excel(
        tmp_path / bundle.WORKBOOK, index=False
    )
    assert "no MCT1 readings" in lab.run("results/fits/full.nc")
    assert lab.load("fits/full").sizes["point"] == 12


def test_the_equilibria_are_compared_with_the_papers_only_for_its_main_model():
    def compared(*models):
        plan = Plan(Study.open(bundle.ROOT, {"models": list(models)}))
        inputs = plan.tables["results/tables/reproduction.csv"].output.inputs
        return any("equilibria" in path for path in paths_in(inputs))

    assert compared("full", "spc_only")
    assert not compared("spc_only", "full")


def test_the_papers_method_at_a_tiny_budget(tmp_path):
    lab = Lab.new(tmp_path)
    settings = {
        "grid": {"dx": 0.02, "dt": 1.6e-5},
        "fitting": {"evaluations": 6, "shrinks": 1},
        "bootstrap": {"evaluations": 6, "refits": 2},
        "simulation": {"ensemble_size": 2},
        "long_term": {"days": 10},
        "calibrations": {"rescue": OFF, "fec_only": OFF, "spc_only": OFF},
    }
    names = ["bootstrap/full", "simulations/refit/full", "ensembles/refit/full_refits"]
    targets = [f"results/{name}.nc" for name in [*names, "long_term/refit"]]
    lab.run(*targets, settings=settings, overlays=["config/paper.yaml"])
    fit = lab.load("fits/full")
    assert (fit.optimiser, fit.sizes["start"]) == ("bayesian", 12)
    for name in ("fits/full", "long_term/refit", *names[1:]):
        assert '"name": "grid"' in lab.load(name).settings
    assert '"optimiser": "bayesian"' in lab.load("bootstrap/full").settings


@pytest.mark.thorough
def test_the_coverage_target(tmp_path):
    lab = Lab.new(tmp_path)
    lab.run("coverage", settings={"profiles": {"steps": 2}, "posterior": OFF})
    table = pd.read_csv(tmp_path / "results/tables/coverage.csv")
    assert table.groupby(["data", "replicates", "interval"]).size().to_dict() == {
        ("simulated", count, kind): 15 for count in (2, 6) for kind in ("bootstrap", "profile")
    }
    assert table.query("replicates == 6 and interval == 'profile'").coverage.mean() > 0.8
    assert (tmp_path / "results/figures/analysis/coverage.pdf").exists()


@pytest.mark.thorough
def test_the_coverage_of_the_posterior(tmp_path):
    settings = {"calibrations": {"full": all_fixed_but("full", "gamma_G", "kappa_G", "lambda_L")}}
    target = "results/tables/posterior_coverage.csv"
    Lab.new(tmp_path).run(target, settings=settings | {"coverage": {"experiments": 4}})
    table = pd.read_csv(tmp_path / target)
    assert table.truth.tolist() == ["prior"] * 3 + ["given"] * 3
    assert table.converged.tolist() == table.experiments.tolist() == [4] * 3 + [1] * 3
    assert table.coverage.mean() > 0.7
