"""The installed package, on other data and with other settings."""

import os
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from browser import inspect_page
from samples import paper_table, simulated_table
from workflows import Lab, analyses_off, copy_source, jobs_in, new_environment

from mct1evo.data import bundle
from mct1evo.paper import published

pytestmark = pytest.mark.slow
OFF = {"enabled": False}
FEW_DRAWS = {"particles": 100, "draws": 100}
OFFLINE = ("--no-deps", "--no-build-isolation", "--no-index")


def call(*words, **options):
    environment = {n: v for n, v in os.environ.items() if n not in ("PYTHONPATH", "MAKEFLAGS")}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run(list(map(str, words)), env=environment, check=False, **streams, **options)
    assert done.returncode == 0, done.stdout[-6000:]
    return done.stdout


def install(origin, folder):
    """A new environment that borrows our dependencies, but not our package."""
    folder.mkdir()
    source, pip = copy_source(folder / "source"), [sys.executable, "-m", "pip"]
    if origin == "git":
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
            call("git", *words, cwd=source)
    python = new_environment(folder / "env")
    wanted = f"git+{source.as_uri()}"
    if origin == "wheel":
        call(*pip, "wheel", *OFFLINE, "--wheel-dir", folder, source)
        (wanted,) = folder.glob("*.whl")
    call(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", wanted)
    source.rename(folder / "moved away")
    return folder / "env/bin/mct1evo"


def test_the_installed_package_carries_the_workflow_and_a_reinstall_keeps_its_results(tmp_path):
    wheel, git = install("wheel", tmp_path / "Zoë's wheel"), install("git", tmp_path / "git")
    call(wheel, "init", study := tmp_path / "my étude")
    assert str(wheel.parents[1]) in (planned := call(wheel, "run", "--dry-run", cwd=study))
    assert {"report", "refit rescue 150 199", "figure published/fig3_full"} <= jobs_in(planned)
    settings = [f"{name}={{enabled: false}}" for name in analyses_off()] + ["models=[full]"]
    settings.append("calibrations={rescue: null, spc_only: null, fec_only: null}")
    light = ["--configfile", "config/quick.yaml", "--config", *settings]
    call(wheel, "run", *light, cwd=study)
    report = study / "results/report.html"
    assert "switched off in the config" in (page := report.read_text("utf-8"))
    report.unlink()
    assert "Ran 1 job in" in call(git, "run", *light, cwd=study)
    assert report.read_text("utf-8") == page


@pytest.mark.skipif(not shutil.which("make"), reason="no make")
def test_make_in_a_checkout_with_an_awkward_path(tmp_path):
    checkout = copy_source(tmp_path / "a checkout in Zürich")
    shutil.copy(bundle.ROOT / "Makefile", checkout)
    python = new_environment(checkout / ".venv")
    call(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", "--editable", checkout)
    (checkout / ".venv/place").write_text(f"{checkout.resolve()}\n", encoding="utf-8")
    (checkout / ".venv/has-requirements").touch()
    assert "Ran 1 job in" in call("make", "ARGS=results/measurements.nc", cwd=checkout)
    # Its environment would run the code in the old place.
    assert "venv --clear" in call("make", "--dry-run", cwd=checkout.rename(tmp_path / "moved"))


def test_a_study_of_other_data(tmp_path):
    fed, line = "fed <b>$twice$</b>", "<script>alert(1)</script> $x_$"
    changes = [{"day": 1.5, "glucose": 11, "lactate": 0}, {"day": 4, "glucose": 2, "lactate": 5}]
    free = [
        "gamma_G",
        "gamma_L",
        "alpha_L",
        "d",
        "kappa_G",
        "kappa_L",
        "beta",
        "lambda_L",
        "G_star",
    ]
    fixed = {
        "alpha_G": 3,
        "eta_L": 2.5e-7,
        "y_L": 2700,
        "y_H": 70000,
        "m": 0.9,
        "c": 0.9,
        "zeta": 10,
    }
    settings = {
        "data": {"file": "my data.csv", "cell_line": line, "columns": {"glucose": "Glc"}},
        "noise": {"relative_floor": 0.04, "absolute_floor": {"glucose": 0.05}},
        "experiments": {fed: {"follows": "deprivation", "medium_changes": changes}},
        "calibrations": {
            "full": {"fixed": fixed},
            "spc_only": {"fixed": fixed},
            "fec_only": OFF,
            "mine": {
                "experiments": ["deprivation", fed],
                "free": free,
                "fixed": fixed | {"lambda_G": 0.1},
            },
        },
        "bootstrap": {"calibrations": ["mine"]},
        "profiles": {"calibrations": ["mine"]},
        "posterior": FEW_DRAWS,
    }
    parts = [
        simulated_table([0, 0.5, 1.25, 3, 6.5], 3),
        simulated_table(
            [2, 5], 4, experiment=fed, settings={"experiments": settings["experiments"]}
        ),
    ]
    table = pd.concat(parts, ignore_index=True).assign(cell_line=line, **{"apoptotic (%)": 2.0})
    table.loc[[2, 7], "lactate"] = None
    table = pd.concat([table, parts[0].assign(cell_line="../other", **{"MCT4 mRNA": 1.5})])
    lab = Lab.new(tmp_path / "study")
    table.rename(columns={"glucose": "Glc"}).to_csv(
        lab.folder / "my data.csv", index=False, sep=";", decimal=","
    )
    lab.run(settings=settings)

    assert float(lab.load("fits/mine").gamma_G) == pytest.approx(2.03, rel=0.1)
    assert "mct1_variance" in lab.load("fits/mine").observable.values
    assert [*lab.folder.glob("results/**/*published*"), *lab.folder.glob("results/*/reprod*")] == []
    drawn = {file.stem for file in lab.folder.glob("results/figures/*/*.png")}
    assert {
        "figS1_other",
        "figS2_apoptotic",
        "figS4_MCT4_mRNA",
        "fit_mine",
        "profiles_mine",
    } <= drawn
    page = inspect_page(lab.folder / "results/report.html", tmp_path)
    assert (page["scripts"], page["images"]) == (0, len(drawn))
    for words in (line, fed, "calibration rescue is left out", "nothing here is compared"):
        assert words in page["text"]
    assert "paper concludes" not in page["text"]


def test_a_study_without_mct1_readings(tmp_path):
    lab = Lab.new(tmp_path)
    paper_table().drop(columns="mct1").query("experiment != 'rescue' and day < 5").to_excel(
        tmp_path / bundle.WORKBOOK, index=False
    )
    settings = {
        "optimiser_comparison": OFF,
        "calibrations": {"fec_only": OFF},
        "posterior": FEW_DRAWS,
    }
    assert "no MCT1 readings" in lab.run(settings=settings)
    assert "no MCT1 readings" in (tmp_path / "results/report.html").read_text(encoding="utf-8")
    assert lab.load("fits/full").sizes["point"] == 12


def test_the_papers_method_at_a_tiny_budget(tmp_path):
    lab = Lab.new(tmp_path)
    settings = {
        "grid": {"dx": 0.02, "dt": 1.6e-5},
        "fitting": {"evaluations": 6, "shrinks": 1},
        "bootstrap": {"evaluations": 6, "refits": 2},
        "long_term": {"days": 10},
        "calibrations": {"rescue": OFF, "fec_only": OFF, "spc_only": OFF},
    }
    lab.run(settings=settings, overlays=["config/paper.yaml"])
    fit = lab.load("fits/full")
    assert (fit.optimiser, fit.sizes["start"]) == ("bayesian", 12)
    for name in ("fits/full", "simulations/refit/full"):
        assert '"name": "grid"' in lab.load(name).settings
    assert '"optimiser": "bayesian"' in lab.load("bootstrap/full").settings


def test_the_coverage_target(tmp_path):
    lab = Lab.new(tmp_path)
    lab.run("coverage", settings={"profiles": {"steps": 2}, "posterior": OFF})
    table = pd.read_csv(tmp_path / "results/tables/coverage.csv")
    assert table.groupby(["data", "replicates", "interval"]).size().to_dict() == {
        ("simulated", count, kind): 15 for count in (2, 6) for kind in ("bootstrap", "profile")
    }
    assert table.query("replicates == 6 and interval == 'profile'").coverage.mean() > 0.8
    assert (tmp_path / "results/figures/analysis/coverage.pdf").exists()


def test_the_coverage_of_the_posterior(tmp_path):
    published_set, free = published.parameter_sets()["full"], ["gamma_G", "kappa_G", "lambda_L"]
    fixed = {name: value for name, value in published_set.items() if name not in free}
    settings = {"calibrations": {"full": {"free": free, "fixed": fixed}}}
    target = "results/tables/posterior_coverage.csv"
    Lab.new(tmp_path).run(target, settings=settings | {"coverage": {"experiments": 4}})
    table = pd.read_csv(tmp_path / target)
    assert table.truth.tolist() == ["prior"] * 3 + ["given"] * 3
    assert table.converged.tolist() == table.experiments.tolist() == [4] * 3 + [1] * 3
    assert table.coverage.mean() > 0.7
