"""The toy workflow inside other workflows, with other storage, and on awkward machines."""

import json
import os
import shlex
import shutil
import subprocess
import textwrap

import pytest
from workflows import ON_A_BARE_CLUSTER, TOY, TOY_FILE, jobs_in, snakemake

import mct1evo

pytestmark = pytest.mark.thorough
PARENT = """
rule everything:
    default_target: True
    input: "results/report.html", "said.nc", "after.txt"
{ours}
rule scratch:
    output: temp("scratch.txt")
    shell: "echo {word} > {{output}}"
rule say:
    input: "scratch.txt"
    output: "said.nc"
    shell: "cp {{input}} {{output}} # {word}"
checkpoint choose:
    input: "results/fit.txt"
    output: "choice.txt"
    shell: "cp {{input}} {{output}}"
rule after:
    input: lambda w: checkpoints.choose.get().output[0]
    output: "after.txt"
    shell: "cp {{input}} {{output}}"
"""
WAYS = {
    "include": f"include: {str(TOY_FILE)!r}",
    "module": f"module toy:\n    snakefile: {str(TOY_FILE)!r}\n    config: config\n"
    "use rule * from toy\nuse rule fit from toy with:\n    priority: 5",
}
MEASUREMENTS = "results/measurements.nc"


def run_with(toy, tmp_path, start, *options, **variables):
    """The real study, with this code run at the start of each of its processes."""
    (tmp_path / "sitecustomize.py").write_text(textwrap.dedent(start))
    call = toy.call(*options)
    call["env"] |= {"PYTHONPATH": f"{tmp_path}{os.pathsep}{call['env']['PYTHONPATH']}"} | variables
    return subprocess.run(**call, check=False, timeout=600)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.engine
def test_a_parents_rules_stay_as_snakemake_has_them(toy, way):
    def run(word, *options):
        (toy.folder / "Snakefile").write_text(PARENT.format(ours=WAYS[way], word=word))
        done = snakemake("everything", "--force-use-threads", *options, cwd=toy.folder)
        assert done.returncode == 0, done.stdout
        return jobs_in(done.stdout) - {"everything"}

    assert run("one") == {"fit", "report", "scratch", "say", "after"}
    assert (toy.folder / "said.nc").read_text() == "one\n"
    assert run("one") == set()
    assert run("two") == {"scratch", "say"}
    assert run("two", "--config", "text=second") == {"fit", "report", "after"}
    assert (toy.folder / "after.txt").read_text() == "second"


@pytest.mark.engine
def test_a_module_never_reads_files_that_are_not_its_inputs(toy):
    toy.run(TOY)
    moved = WAYS["module"].replace("config: config", 'replace_prefix: {"results": "other"}')
    (toy.folder / "Snakefile").write_text(moved)
    done = snakemake("other/report.html", "--force-use-threads", cwd=toy.folder)
    assert done.returncode == 1
    assert "can be moved only by a `prefix`" in done.stdout


@pytest.mark.skipif(not shutil.which("rsync"), reason="the storage plugin needs rsync")
@pytest.mark.parametrize(
    "where",
    [
        (),
        (*ON_A_BARE_CLUSTER, "--shared-fs-usage", "sources", "software-deployment", "source-cache"),
    ],
)
@pytest.mark.engine
def test_results_in_a_storage_become_current(toy, tmp_path, where):
    storage = [TOY, "--default-storage-provider=fs", f"--default-storage-prefix={tmp_path}/far"]
    lines = toy.run(*storage, *where).splitlines()
    assert lines[-3:] == ["first", "", f"Report: {tmp_path}/far/results/report.html"]
    assert not where or "rule report:" in (toy.folder / "cluster.log").read_text()
    shutil.rmtree(toy.folder / ".snakemake")
    assert "Nothing to be done" in toy.run(*storage)
    output = toy.run(*storage, "--dry-run", settings={"text": "second"})
    assert output.count("reason: Made with other settings or data: text\n") == 2
    toy.run(*storage, settings={"text": "second"})
    assert (tmp_path / "far/results/answer.txt").read_text() == "second"
    assert not (toy.folder / "results").exists()
    assert "fit failed: day 3: no cells" in toy.attempt(*storage, settings={"act": "refuse"}).stdout


@pytest.mark.engine
def test_batches_and_a_last_one_that_finds_an_earlier_one_outdated(toy):
    def batch(number, seed):
        settings = {"seed": seed, "bootstrap": {"refits": 3, "refits_per_job": 1}}
        target = "results/bootstrap/spc_only.nc"
        return toy.attempt(target, f"--batch=collect_refits={number}/2", settings=settings)

    assert [batch(number, 1).returncode for number in (1, 2)] == [0, 0]
    assert toy.load("bootstrap/spc_only").sizes["refit"] == 3
    assert "it is not current, and this run does not make it" in batch(2, 2).stdout


def test_no_rule_asks_conda_for_an_environment(toy, tmp_path, monkeypatch):
    """Snakemake asks it only where it is, which this stand-in answers."""
    about = json.dumps({"conda_prefix": str(tmp_path), "platform": "linux-64"})
    (tmp_path / "conda").write_text(f"#!/bin/sh\ntest $1 = info && echo {shlex.quote(about)}\n")
    (tmp_path / "conda").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert "Ran 1 job" in toy.run(MEASUREMENTS, "--sdm=conda")


def test_a_home_folder_that_cannot_be_written(toy, tmp_path, monkeypatch):
    (tmp_path / "home").touch()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert "Ran 2 jobs" in toy.run(TOY)


def test_a_disk_without_locks(toy, tmp_path):
    start = """
        import errno, fcntl
        def refuse(*_):
            raise OSError(errno.ENOLCK, "No locks available")
        fcntl.flock = fcntl.lockf = refuse
    """
    # HDF5 would lock from C, out of a mock's reach, so it is told not to.
    start += """
        import os, sys
        def watch(event, arguments):
            if event == "import" and arguments[0] == "xarray":
                assert os.environ["HDF5_USE_FILE_LOCKING"] == "FALSE"
        sys.addaudithook(watch)
    """
    done = run_with(toy, tmp_path, start, MEASUREMENTS)
    assert done.returncode == 0, done.stdout
    assert toy.jobs(MEASUREMENTS) == set()


def test_a_full_disk_is_named(toy, tmp_path):
    start = """
        import resource, shutil, sys, types
        if "--multiprocessing-fork" in sys.argv:
            resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))
            shutil.disk_usage = lambda path: types.SimpleNamespace(free=0)
    """
    done = run_with(toy, tmp_path, start, MEASUREMENTS)
    assert done.returncode == 1
    assert done.stdout.splitlines()[-2].endswith("cannot be written: the disk is full")
    assert "Traceback" not in done.stdout + (toy.folder / "logs/ingest.log").read_text()
    assert not list(toy.folder.rglob("*.partial"))


def test_a_run_needs_nothing_that_windows_lacks(toy, tmp_path):
    start = """
        import os, sys
        import psutil  # which has other code for Windows
        sys.modules["fcntl"] = sys.modules["resource"] = None
        del os.fork, os.symlink
    """
    done = run_with(toy, tmp_path, start, "results/fits/spc_only.nc")
    assert done.returncode == 0, done.stdout
    assert mct1evo.load(toy.folder / "results/fits/spc_only.nc").R < 1000
    assert "MB at most" in (toy.folder / "logs/fit/spc_only.log").read_text()
