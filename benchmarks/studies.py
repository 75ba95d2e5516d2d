"""The default study beside version 0.1, and other labs' studies beside the default one."""

import io
import json
import os
import re
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import pandas as pd

import mct1evo
from benchmarks.measuring import Row, seconds, side_by_side
from benchmarks.solvers import numpy_scheme
from benchmarks.workflow import call, compile_kernels, run_python, timed_study
from mct1evo.analyses.trust.cells import Lab
from mct1evo.data import bundle

RELEASE = "faf2f02"  # version 0.1
DEFAULT = "the default study"
COMPILE = """import mct1evo
mct1evo.simulate("full", solver="grid"), mct1evo.fit("full")
mct1evo.sample("spc_only", settings={"posterior": {"runs": 2, "particles": 100}})"""


class Timing(NamedTuple):
    whole: float
    drawing: float  # processor time
    note: str
    idle: list[float]  # a rerun, and an empty workflow


def _drawing(folder: Path) -> float:
    logs = " ".join(log.read_text() for log in folder.glob("logs/figures/**/*.log"))
    return sum(map(float, re.findall(r"([\d.]+) s of processor time", logs)))


@cache
def _default() -> Timing:
    compile_kernels()
    with TemporaryDirectory() as scratch:
        folder, empty = Path(scratch, "study"), Path(scratch)
        mct1evo.init(folder)
        took, note = timed_study(folder)
        (empty / "Snakefile").write_text("rule all:\n    input: []\n")
        reruns = partial(call, folder, "mct1evo", "run"), partial(call, empty, "snakemake")
        return Timing(took, _drawing(folder), note, side_by_side(*reruns, rounds=3))


def _release() -> Timing:
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=bundle.ROOT)
    with TemporaryDirectory() as scratch, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch, filter="data")
        python = partial(run_python, folder := Path(scratch), PYTHONPATH=f"{scratch}/src")
        python("-m", "compileall", "src")
        python("-c", COMPILE)
        took = seconds(partial(python, "-m", "mct1evo", "run", "--cores=2"))
        return Timing(took, _drawing(folder), "", [])


def study() -> Iterator[Row]:
    before, ours, after = seconds(numpy_scheme), _default(), seconds(numpy_scheme)
    old, work = _release(), "The default study on two cores"
    yield Row(work, "version 0.1", ours.whole, old.whole, 0.9, False, ours.note)
    yield Row("The same", "one NumPy solve", ours.whole, mean([before, after]), 12, False)
    yield Row("Its figures, processor time", "version 0.1", ours.drawing, old.drawing, 0.5, False)
    rerun, empty = ours.idle
    yield Row("A rerun with nothing to do", "an empty workflow", rerun, empty, 3, False)


def reproduce() -> Iterator[Row]:
    compile_kernels()
    before = seconds(numpy_scheme)
    with TemporaryDirectory() as scratch:
        mct1evo.init(folder := Path(scratch, "study"))
        took, note = timed_study(folder, "reproduce")
    solve = mean([before, seconds(numpy_scheme)])
    yield Row("`make reproduce` on two cores", "one NumPy solve", took, solve, 3, False, note)


def verdict() -> Iterator[Row]:
    """On a lab that is simulated cell by cell, with every parameter free."""
    lab = Lab("uneven", ["signalling"], np.random.default_rng(0))
    index = pd.MultiIndex.from_product([range(6), (1, 2, 3)], names=["day", "replicate"])
    readings = {name: values.ravel() for name, values in lab.readings({}, range(6), 3).items()}
    usual = _default().whole
    with TemporaryDirectory() as scratch:
        table = pd.DataFrame(readings, index).assign(experiment="culture")
        table.to_csv(data := Path(scratch, "lab.csv"))
        mct1evo.init(folder := Path(scratch, "study"), data=data)
        said: list[str] = []
        took = seconds(lambda: said.append(run_python(folder, "-m", "mct1evo", "verdict")))
    found = json.loads(said[0])
    converged = [own["converged"] for own in found["explanations"].values()]
    note = f"{sum(converged)} of {len(converged)} converged; signalling "
    note += found["signalling"]["ruling"]
    work = "`verdict` on three replicates of five observables over six days"
    yield Row(work, DEFAULT, took, usual, 1, False, note, all(converged))


def _real(data: Path, *, can_be_followed: bool) -> Row:
    usual = _default().whole
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        took = seconds(
            partial(run_python, folder, "-m", "mct1evo", "init", ".", "--data", str(data))
        )
        took += timed_study(folder)[0]
        converged = [bool(mct1evo.load(f).converged) for f in folder.glob("results/posterior/*.nc")]
        poor = "No model follows" in (folder / "results/answer.txt").read_text("utf-8")
    note = f"{sum(converged)} of {len(converged)} converged" + "; says that the fit is poor" * poor
    right = all(converged) if can_be_followed else poor
    return Row(f"`init` and `run` on `{data.name}`", DEFAULT, took, usual, 2, False, note, right)


def real() -> Iterator[Row]:
    """Other labs' files are not ours to ship. REAL_DATA names their folder."""
    if not (folder := os.environ.get("REAL_DATA")):
        print("note: REAL_DATA is not set, so the real labs are left out", file=sys.stderr)
        return
    for name in ("hepg2", "sum159", "cho"):
        yield _real(Path(folder, f"{name}.csv").resolve(), can_be_followed=name != "cho")


def tests() -> Iterator[Row]:
    compile_kernels()
    make = partial(subprocess.run, ["make", "test"], cwd=bundle.ROOT, stdout=sys.stderr, check=True)
    yield Row("`make test`", "four minutes", seconds(make), 240, 1, False)
