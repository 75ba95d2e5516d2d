"""The workflow from an installed package, as a module of another, and on Slurm."""

import os
import re
import shutil
import subprocess
import sys

import pytest
import yaml
from workflows import (
    ON_SLURM,
    Lab,
    analyses_off,
    assert_same_numbers,
    copy_source,
    jobs_in,
    needs_slurm,
    new_environment,
    small_lab,
    snakemake,
)

from mct1evo.data import bundle
from mct1evo.study.loading import merged

pytestmark = pytest.mark.thorough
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


def test_as_a_module_it_shares_the_results_and_draws_its_own_data(tmp_path):
    page = (bundle.ROOT / "docs/reruns.md").read_text("utf-8")
    (tmp_path / "Snakefile").write_text(re.search(r"# Snakefile\n(.*?)```", page, re.DOTALL)[1])
    lab = Lab.new(tmp_path / "lab_a")
    off = dict.fromkeys(("rescue", "spc_only", "fec_only"))
    settings = analyses_off() | {"models": ["full"], "calibrations": off}
    lab.run(settings=settings)
    (tmp_path / "results").mkdir()
    (tmp_path / "results/measurements.nc").write_text("another study's")
    figure = next(lab.folder.glob("results/figures/data/fig1_*.png"))
    figure.rename(was := tmp_path / "was.png")
    quick = yaml.safe_load((lab.folder / "config/quick.yaml").read_text())
    (tmp_path / "parent.yaml").write_text(yaml.safe_dump({"lab_a": merged(quick, settings)}))
    done = snakemake("--configfile=parent.yaml", cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    assert jobs_in(done.stdout) == {
        f"lab_a_figure data/{figure.stem}",
        "lab_a_reproduce",
        "lab_a_report",
    }
    assert figure.read_bytes() == was.read_bytes()
    assert lab.jobs(settings=settings) == set()


@needs_slurm
def test_slurm_gives_the_numbers_of_a_local_run(tmp_path):
    local, lab = small_lab(tmp_path / "local"), small_lab(tmp_path / "my étude")
    names = ["measurements", "fits/full", "bootstrap/full", "posterior/full"]
    targets = [f"results/{name}.nc" for name in names]
    local.run(*targets)
    call = lab.call(*targets, "--verbose", *ON_SLURM)
    call["args"][0] = new_environment(tmp_path / "env in Zürich")
    done = subprocess.run(**call, check=False, timeout=900)
    assert done.returncode == 0, done.stdout[-6000:]
    submitted = sorted(re.findall(r"^rule (\w+):", done.stdout, re.MULTILINE))
    assert submitted == ["fit", "posterior", "posterior_run", "posterior_run", "refit"]
    assert len(list(lab.folder.glob("logs/slurm/**/*.log"))) == 5
    assert_same_numbers(lab, local, names)
    assert lab.jobs(*targets) == set()
