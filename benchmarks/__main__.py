"""python -m benchmarks [PART ...], by their names in PARTS; by default all of them."""

import os
import sys

os.environ.setdefault("OMP_NUM_THREADS", "1")  # threads only slow down arrays this small

from benchmarks import evidence, pypesto_peer, sampling, solvers, studies, workflow
from benchmarks.measuring import HEADER

PARTS = (
    solvers.solves,
    solvers.grid,
    solvers.search,
    pypesto_peer.pypesto,
    sampling.sampling,
    evidence.evidence,
    workflow.check,
    studies.reproduce,
    studies.study,
    studies.verdict,
    studies.real,
    workflow.scaling,
    workflow.points,
    studies.tests,
)


def main(names: list[str]) -> int:
    parts = {part.__name__: part for part in PARTS}
    if unknown := set(names) - set(parts):
        sys.exit(f"error: no benchmark {', '.join(unknown)} (known: {', '.join(parts)})")
    print(HEADER, flush=True)
    missed = False
    for name in names or parts:
        for row in parts[name]():
            print(row, flush=True)
            missed |= not row.met
    return int(missed)


sys.exit(main(sys.argv[1:]))
