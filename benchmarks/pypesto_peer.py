"""The search against pyPESTO, with AMICI's gradients and fides, on our own PEtab export."""

import logging
import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.measuring import Row
from benchmarks.solvers import (
    GOOD_FIT,
    OBJECTIVE,
    PUBLISHED,
    SPACE,
    Reached,
    loosest,
    our_descent,
    until_good,
)
from mct1evo.exporting.files import export_problem
from mct1evo.model.parameters import Array

SEEDS = 10
CAP = 60  # seconds for each seed


def _on_their_scales(values: Array) -> Array:
    return np.log10(values, out=values.copy(), where=SPACE.log)


def _compiled_problem(folder: Path) -> Any:
    """With pyPESTO's defaults for AMICI, but no more accurate than our search."""
    from pypesto.petab import PetabImporter

    index = export_problem(OBJECTIVE, dict(zip(SPACE.names, PUBLISHED, strict=True)), folder)
    importer = PetabImporter.from_yaml(str(index), output_folder=str(folder / "amici_full"))
    problem = importer.create_problem(verbose=False)

    def predictions(tolerance: float) -> Array:
        problem.objective.amici_solver.set_relative_tolerance(tolerance)
        problem.objective.amici_solver.set_absolute_tolerance(1e-3 * tolerance)
        (run,) = problem.objective(_on_their_scales(PUBLISHED), return_dict=True)["rdatas"]
        days = np.searchsorted(run.ts, [point.day for point in OBJECTIVE.points])
        return run.y[days, np.arange(len(days))] * OBJECTIVE.sd

    # The tolerance that is tried last is the one that stays.
    loosest(predictions, OBJECTIVE.predictions(SPACE.rows(PUBLISHED[None]))[0])
    return problem


def _their_descent(problem: Any) -> Callable[[float, Array], None]:
    """It stops at the deadline, or when R is good enough, which ours confirms at full accuracy."""
    from pypesto.optimize import FidesOptimizer

    evaluate = problem.objective.call_unprocessed
    good = GOOD_FIT + 0.5 * math.log(2 * math.pi) * len(OBJECTIVE.points)

    def descend(deadline: float, start: Array) -> None:
        def watched(x: Array, *arguments: Any, **options: Any) -> Any:
            result, free = evaluate(x, *arguments, **options), x[problem.x_free_indices]
            if result["fval"] <= good:
                units = SPACE.units(np.power(10.0, free, out=free, where=SPACE.log))
                if OBJECTIVE.scores(units[None])[0] <= GOOD_FIT:
                    raise Reached
            if time.process_time() > deadline:
                raise Reached
            return result

        problem.objective.call_unprocessed = watched
        x0 = _on_their_scales(SPACE.values(start))
        # A failed start is skipped here, since pyPESTO's own skipping would swallow Reached too.
        with suppress(ValueError):
            FidesOptimizer(verbose=logging.ERROR).minimize(problem, x0, "start")

    return descend


def _processor_seconds(descend: Callable[[Array], Any], seed: int) -> float:
    began = time.process_time()
    until_good(descend, seed)
    return time.process_time() - began


def pypesto() -> Iterator[Row]:
    # AMICI builds each model with the cmake and swig that pip put beside Python.
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    logging.disable(logging.ERROR)  # each failed solve is logged, and a search has many
    with TemporaryDirectory() as folder:
        descend = _their_descent(_compiled_problem(Path(folder)))
        until_good(our_descent, 0)  # compiles
        ours, peer = [], []
        for seed in range(SEEDS):
            ours.append(_processor_seconds(our_descent, seed))
            peer.append(_processor_seconds(partial(descend, time.process_time() + CAP), seed))
    logging.disable(logging.NOTSET)
    work = f"Time to R ≤ {GOOD_FIT} on `full`, median of {SEEDS} seeds"
    note = f"R at full accuracy; the peer got there within {CAP} s for {sum(t < CAP for t in peer)}"
    yield Row(work, "pyPESTO, AMICI and fides", median(ours), median(peer), 500, note=note)
