"""Run the real workflow, from a copy of the source that a test may edit."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import xarray as xr
import yaml

import mct1evo
from mct1evo.data import bundle

SOURCE = (
    "src",
    "scripts",
    "workflow",
    "config",
    "envs",
    "resources",
    "Snakefile",
    "pyproject.toml",
    "README.md",
)


def copy_source(target):
    for name in SOURCE:
        if (bundle.ROOT / name).is_dir():
            shutil.copytree(
                bundle.ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        else:
            shutil.copy(bundle.ROOT / name, target)
    return target


@dataclass
class Lab:
    """A study folder, run with the quick overlay and then with `settings`."""

    folder: Path
    source: Path = bundle.ROOT

    @classmethod
    def new(cls, folder, source=bundle.ROOT):
        mct1evo.init(folder)
        return cls(folder, source)

    def call(self, *options, settings=None, overlays=()):
        (self.folder / "test.yaml").write_text(yaml.safe_dump(settings or {"format": 1}))
        files = [*overlays, "config/quick.yaml", "test.yaml"]
        return {
            "args": [
                sys.executable,
                "-m",
                "mct1evo",
                "run",
                *options,
                "--cores=2",
                "--configfile",
                *files,
            ],
            "cwd": self.folder,
            "env": os.environ | {"PYTHONPATH": str(self.source / "src")},
            "text": True,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
        }

    def run(self, *options, **more):
        done = subprocess.run(**self.call(*options, **more), check=False, timeout=1800)
        assert done.returncode == 0, done.stdout[-6000:]
        return done.stdout

    def jobs(self, **more):
        return jobs_in(self.run("--dry-run", **more))

    def load(self, name):
        return mct1evo.load(self.folder / "results" / f"{name}.nc")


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
