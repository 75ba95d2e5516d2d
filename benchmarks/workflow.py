"""The command's start, and the workflow at ten times the size."""

import compileall
import os
import re
import shutil
import subprocess
import sys
from array import array
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import product
from json import dumps
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import flowio
import numpy as np
import pandas as pd

import mct1evo
from benchmarks.measuring import Row, seconds, side_by_side
from mct1evo.data import bundle
from mct1evo.data.yaml_file import read_mapping

MOST_MEGABYTES = 500
EXPLANATIONS = ("full", "spc_only", "fec_only", "selection_only")
DESIGNS = "results/analysis/designs/measured.nc"


def run_python(folder: Path, *words: str, **variables: str) -> str:
    env, command = os.environ | variables, [sys.executable, *words]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def call(folder: Path, module: str, *options: str) -> None:
    run_python(folder, "-m", module, *options, "--cores=2")


def timed_study(folder: Path, *options: str) -> tuple[float, str]:
    """The time of `mct1evo run`, and a note on its largest job."""
    took = seconds(partial(call, folder, "mct1evo", "run", *options))
    logs = " ".join(log.read_text() for log in folder.glob("logs/**/*.log"))
    peak = max(map(int, re.findall(r"(\d+) MB at most", logs)))
    assert peak < MOST_MEGABYTES, f"a job took {peak} MB"
    return took, f"largest job {peak} MB"


@cache
def compile_kernels() -> None:
    """Once for each install and processor, not for each study."""
    for solver in ("exact", "grid"):
        mct1evo.simulate("full", solver=solver, folder=bundle.ROOT)
    mct1evo.fit("full", folder=bundle.ROOT)
    mct1evo.sample(
        "full", folder=bundle.ROOT, settings={"posterior": {"runs": 2, "particles": 100}}
    )
    # As pip does when it installs a package, and Python at its first import.
    compileall.compile_dir(Path(mct1evo.__file__).parent, quiet=1)


def check() -> Iterator[Row]:
    compile_kernels()
    commands = (
        ["-m", "mct1evo", "check", str(bundle.ROOT / bundle.WORKBOOK)],
        ["-c", "import xarray"],
    )
    ours, peer = side_by_side(
        *(
            partial(subprocess.run, [sys.executable, *c], capture_output=True, check=True)
            for c in commands
        )
    )
    yield Row("`mct1evo check`", "`import xarray`", ours, peer, 1.5, False)


def _simulated_study(folder: Path, times: int) -> None:
    """The published model with 5% noise, two replicates, and 16 points for each of `times`."""
    mct1evo.init(folder)
    days = np.linspace(0, 4, 4 * times + 1).tolist()
    run = (
        mct1evo.simulate("full", days=days, folder=folder).drop_vars("mct1_variance").to_dataframe()
    )
    rng = np.random.default_rng(0)
    replicates = {
        r: run * rng.normal(1, 0.05, run.shape) + rng.uniform(0, 0.05, run.shape) for r in (1, 2)
    }
    table = pd.concat(replicates, names=["replicate"]).reset_index()
    table.assign(cell_line="simulated", experiment="deprivation").to_excel(
        folder / bundle.WORKBOOK, index=False
    )


def _tenfold(work: str, usual: str, study_of: Callable[[int], tuple[float, str]]) -> Row:
    (small, _), (large, note) = study_of(1), study_of(10)
    return Row(work, usual, large, small, 10, False, note)


def _target(start: Path, target: str, times: int, **settings: Any) -> tuple[float, str]:
    """In a copy of a study that has what the target builds on."""
    folder = shutil.copytree(start, start.with_name(f"{next(iter(settings))}-{times}"))
    shutil.rmtree(folder / "logs", ignore_errors=True)
    (folder / "larger.json").write_text(dumps(settings))
    return timed_study(folder, target, "--configfile", "larger.json")


def _with_fcs_files(folder: Path, events: int) -> tuple[float, str]:
    """Twelve simulated files, read for the first time."""
    folder.mkdir()
    rng, rows = np.random.default_rng(events), ["day,replicate,cells,cytometry"]
    for day, replicate in product(range(6), (1, 2)):
        name, values = f"{day}-{replicate}.fcs", rng.normal(15_000 + 3000 * day, 3000, 4 * events)
        with (folder / name).open("wb") as stream:
            flowio.create_fcs(stream, array("f", values.astype("f").tobytes()), list("ABCD"))
        rows.append(f"{day},{replicate},{1e6 * (1 + day + replicate / 10)},{name}")
    (folder / "counts.csv").write_text("\n".join(rows))
    start = ["init", ".", "--data", "counts.csv", "--set", "data.cytometry.channel=A"]
    reading = seconds(partial(run_python, folder, "-m", "mct1evo", *start))
    # Posteriors cost the same for any number of events, and would hide the reading.
    figure, plain = "results/figures/analysis/distributions.png", "posterior={enabled: false}"
    took, note = timed_study(folder, figure, "--config", plain)
    return reading + took, note


def scaling() -> Iterator[Row]:
    compile_kernels()
    with TemporaryDirectory() as scratch:
        mct1evo.init(start := Path(scratch, "start"))
        call(start, "mct1evo", "run", "results/fits/full.nc")
        ensemble, draws = "results/ensembles/refit/full_refits.nc", "results/posterior/full.nc"
        yield _tenfold(
            "2000 refits of `full`",
            "200 refits",
            lambda n: _target(start, ensemble, n, bootstrap={"refits": 200 * n}),
        )
        yield _tenfold(
            "40,000 posterior draws of `full`",
            "4000 draws",
            lambda n: _target(start, draws, n, posterior={"draws": 1000 * n}),
        )
        call(start, "mct1evo", "run", *(f"results/explanations/{m}.nc" for m in EXPLANATIONS))
        yield _tenfold(
            "80 designs", "8 designs", lambda n: _target(start, DESIGNS, n, designs=_designs(n))
        )
        yield _tenfold(
            "FCS files of a million events",
            "100,000 events",
            lambda n: _with_fcs_files(Path(scratch, f"events-{n}"), 100_000 * n),
        )


def _designs(times: int) -> dict[str, Any]:
    usual = read_mapping(bundle.ROOT / bundle.CONFIG)["designs"]["candidates"]
    copies = {f"{name}_{n}": each for n in range(1, times) for name, each in usual.items()}
    return {"candidates": copies}


def points() -> Iterator[Row]:
    compile_kernels()
    with TemporaryDirectory() as scratch:

        def study_of(times: int) -> tuple[float, str]:
            _simulated_study(folder := Path(scratch, f"points-{times}"), times)
            # Its fixed budget would flatter the ratio.
            return timed_study(folder, "--config", "optimiser_comparison={enabled: false}")

        yield _tenfold("A study of 160 simulated points", "16 points", study_of)
