"""Run the real workflow, from a copy of the source that a test may edit."""

import multiprocessing
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
import venv
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest
import xarray as xr
import yaml
from command import LIBRARIES, run_command

import mct1evo
from mct1evo.data import bundle
from mct1evo.paper import published
from mct1evo.study.loading import merged
from mct1evo.study.study import Study

SOURCE = (
    "src",
    "scripts",
    "workflow",
    "profiles",
    "config",
    "envs",
    "resources",
    "Snakefile",
    "pyproject.toml",
    "README.md",
)
OFF = {"enabled": False}
FEW_DRAWS = {"particles": 100, "draws": 100}
TOY_FILE = Path(__file__).parent / "toy/Snakefile"
TOY = f"--snakefile={TOY_FILE}"
# As on PBS and SGE, a job gets none of the run's environment, and outlives the run.
ON_A_BARE_CLUSTER = (
    "--executor=cluster-generic",
    "--jobs=1",
    "--seconds-between-status-checks=1",
    f"--cluster-generic-submit-cmd=sh {shlex.quote(str(TOY_FILE.with_name('submit.sh')))}",
)
ON_SLURM = (
    "--profile=slurm",
    "--slurm-status-command=squeue",
    "--slurm-init-seconds-before-status-checks=2",
    "--seconds-between-status-checks=1",
)
needs_slurm = pytest.mark.skipif(
    not shutil.which("sbatch") or os.system("sinfo >/dev/null 2>&1") != 0, reason="no Slurm"
)
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(LIBRARIES)


def _being_written(_, names):
    """Bytecode is copied too, to save compiling it. Another test may be writing some."""
    return [name for name in names if ".pyc." in name]


def copy_source(target):
    target.mkdir(exist_ok=True)
    for name in SOURCE:
        if (bundle.ROOT / name).is_dir():
            shutil.copytree(bundle.ROOT / name, target / name, ignore=_being_written)
        else:
            shutil.copy(bundle.ROOT / name, target)
    return target


def new_environment(folder):
    """The Python of an environment that borrows our libraries."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    return folder / "bin/python"


def environment(source):
    """It keeps the rest of the path, where another version of Snakemake may be."""
    paths = filter(None, [str(source / "src"), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


def command(*words, cwd, source=bundle.ROOT, apart=False):
    """`mct1evo WORDS`, in a process that has the libraries loaded already.

    Both streams come as `stdout`, unless they are kept `apart`.
    """
    with tempfile.TemporaryDirectory() as scratch:
        out, err = Path(scratch, "out"), Path(scratch, "err" if apart else "out")
        logs = str(out), str(err)
        call = list(map(str, words)), str(cwd), str(source / "src"), logs, environment(source)
        (process := PROCESSES.Process(target=run_command, args=call)).start()
        process.join()
        streams = out.read_text("utf-8"), err.read_text("utf-8")
        return subprocess.CompletedProcess(words, process.exitcode, *streams)


def snakemake(*words, cwd):
    """Plain `snakemake WORDS`. Both streams in one."""
    words = [sys.executable, "-m", "snakemake", "--cores=1", "--scheduler=greedy", *map(str, words)]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.run(words, cwd=cwd, text=True, check=False, timeout=600, **streams)


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)


@dataclass
class Lab:
    """A study folder, run with the quick overlay and then with `settings`.

    It takes one core unless told otherwise: tests run side by side, and each core needs a worker.
    """

    folder: Path
    source: Path = bundle.ROOT

    @classmethod
    def new(cls, folder, source=bundle.ROOT):
        mct1evo.init(folder)
        return cls(folder, source)

    def words(self, *options, settings=None, overlays=()):
        (self.folder / "test.yaml").write_text(yaml.safe_dump(settings or {"format": 1}))
        files = [*overlays, "config/quick.yaml", "test.yaml"]
        return ["run", "--cores=1", *options, "--configfile", *files]

    def call(self, *options, **more):
        """The arguments of a subprocess."""
        return {
            "args": [sys.executable, "-m", "mct1evo", *self.words(*options, **more)],
            "cwd": self.folder,
            "env": environment(self.source),
            "text": True,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
        }

    def attempt(self, *options, **more):
        return command(*self.words(*options, **more), cwd=self.folder, source=self.source)

    def run(self, *options, **more):
        done = self.attempt(*options, **more)
        assert done.returncode == 0, done.stdout[-6000:]
        return done.stdout

    def jobs(self, *options, **more):
        return jobs_in(self.run(*options, "--dry-run", **more))

    def files(self):
        """Each file under results/, with what tells a rewritten one."""
        files = filter(Path.is_file, self.folder.glob("results/**/[!.]*"))
        return {file.relative_to(self.folder): file.stat().st_ctime_ns for file in files}

    def load(self, name):
        return mct1evo.load(self.folder / "results" / f"{name}.nc")


def all_fixed_but(calibration, *free):
    """Settings that leave a calibration these to fit, and the rest at their published values."""
    values = published.parameter_sets()[calibration]
    return {"fixed": {name: value for name, value in values.items() if name not in free}}


def small_lab(folder):
    """Return a study whose quick overlay has every analysis on, and few parameters to fit."""
    lab, free = Lab.new(folder), ("gamma_G", "y_H", "beta", "lambda_L", "G_star")
    small = {
        "calibrations": {name: all_fixed_but(name, *free) for name in published.parameter_sets()},
        "posterior": FEW_DRAWS,
        "verdict": {"experiments": ["deprivation"]},
        "robustness": {"enabled": True, "particles": 100, "prior_factor": 1.2},
        "plots": {"dpi": 40},
    }
    quick = lab.folder / "config/quick.yaml"
    quick.write_text(yaml.safe_dump(merged(yaml.safe_load(quick.read_text()), small)))
    return lab


def small_study(folder):
    lab = small_lab(folder / "a study in Zürich")
    lab.output = lab.run("--cores=2")
    (log,) = lab.folder.glob(".snakemake/log/*.log")
    lab.everything = jobs_in(log.read_text("utf-8"))
    return lab


def analyses_off(*but):
    """Settings that switch off all that can be, so that a new analysis slows no test."""
    analyses = Study.open(bundle.ROOT).config.analyses()
    optional = [name for name, analysis in analyses.items() if hasattr(analysis, "enabled")]
    return {name: dict(OFF) for name in optional if name not in but}


def edit_workbook(lab, **cells):
    workbook = openpyxl.load_workbook(lab.folder / bundle.WORKBOOK)
    for cell, value in cells.items():
        workbook["measurements"][cell] = value
    workbook.save(lab.folder / bundle.WORKBOOK)


def jobs_in(output):
    """Snakemake's own job list, each job as its rule and its wildcards' values."""
    jobs = set()
    for rule, block in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", output, re.MULTILINE):
        wildcards = re.search(r"wildcards: (.*)", block)
        jobs.add(" ".join([rule, *re.findall(r"=([\w/]+)", wildcards[1] if wildcards else "")]))
    return jobs - {"all"}


def assert_same_numbers(one, other, names):
    for name in names:
        datasets = [lab.load(name).drop_vars("seconds", errors="ignore") for lab in (one, other)]
        xr.testing.assert_equal(*datasets)
