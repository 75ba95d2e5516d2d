"""The whole workflow: from empty results, with nothing to do, and at ten times the size."""

import re
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import mct1evo
from benchmarks.measuring import Row, seconds, side_by_side
from benchmarks.solvers import numpy_scheme
from mct1evo.data import bundle

MOST_MEGABYTES = 500


def _call(folder: Path, module: str, *options: str) -> None:
    command = [sys.executable, "-m", module, *options, "--cores=2"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-3000:]


def _timed_study(folder: Path, *options: str) -> tuple[float, str]:
    """The time of `mct1evo run`, and a note on its largest job."""
    took = seconds(partial(_call, folder, "mct1evo", "run", *options))
    logs = " ".join(log.read_text() for log in folder.glob("logs/**/*.log"))
    peak = max(map(int, re.findall(r"(\d+) MB at most", logs)))
    assert peak < MOST_MEGABYTES, f"a job took {peak} MB"
    return took, f"largest job {peak} MB"


def _compile() -> None:
    """Once for each install and processor, not for each study."""
    for solver in ("exact", "grid"):
        mct1evo.simulate("full", solver=solver, folder=bundle.ROOT)
    mct1evo.fit("full", folder=bundle.ROOT)


def study() -> Iterator[Row]:
    _compile()
    with TemporaryDirectory() as scratch:
        folder, empty = Path(scratch, "study"), Path(scratch)
        mct1evo.init(folder)
        before, (took, note), after = (
            seconds(numpy_scheme),
            _timed_study(folder),
            seconds(numpy_scheme),
        )
        yield Row(
            "The default study on two cores",
            "one NumPy solve",
            took,
            mean([before, after]),
            12,
            False,
            note,
        )
        (empty / "Snakefile").write_text("rule all:\n    input: []\n")
        ours, peer = side_by_side(
            partial(_call, folder, "mct1evo", "run"), partial(_call, empty, "snakemake"), rounds=5
        )
        yield Row("A rerun with nothing to do", "an empty workflow", ours, peer, 3, False)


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


def scaling() -> Iterator[Row]:
    _compile()
    with TemporaryDirectory() as scratch:
        results = []
        for refits in (200, 2000):
            mct1evo.init(folder := Path(scratch, f"refits-{refits}"))
            _call(folder, "mct1evo", "run", "results/fits/full.nc")
            target, setting = (
                "results/ensembles/refit/full_refits.nc",
                f"bootstrap={{refits: {refits}}}",
            )
            results.append(_timed_study(folder, target, "--config", setting))
        yield Row(
            "2000 refits of `full`",
            "200 refits",
            results[1][0],
            results[0][0],
            10,
            False,
            results[1][1],
        )
        for times in (1, 10):
            _simulated_study(folder := Path(scratch, f"points-{times}"), times)
            # Its fixed budget would flatter the ratio.
            results.append(
                _timed_study(folder, "--config", "optimiser_comparison={enabled: false}")
            )
        yield Row(
            "A study of 160 simulated points",
            "16 points",
            results[3][0],
            results[2][0],
            10,
            False,
            results[3][1],
        )
