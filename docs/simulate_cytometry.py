"""Write a SIMULATED experiment: FCS files and a sheet of counts. Nothing in them was measured.

Usage: python simulate_cytometry.py FOLDER [SET]
SET is the published parameter set that makes the data: spc_only (the default), fec_only or full.
"""

import csv
import sys
from pathlib import Path

import flowio
import numpy as np

import mct1evo

CELLS, DEBRIS = 20_000, 2_000  # events in each file
SPILL = 0.2  # of a second dye into the detector of MCT1
CHANNELS = {"FSC-A": "size", "FL1-A": "MCT1", "FL2-A": "second dye"}


def write_fcs(path: Path, mean: float, sd: float, label: str, rng: np.random.Generator) -> None:
    size = np.r_[rng.normal(100_000, 12_000, CELLS), rng.normal(15_000, 5_000, DEBRIS)]
    mct1 = np.r_[rng.normal(mean, sd, CELLS), rng.exponential(500, DEBRIS)]
    dye = rng.lognormal(9, 0.6, CELLS + DEBRIS)
    events = np.c_[size, mct1 + SPILL * dye, dye].ravel().tolist()
    keywords = {"com": label, "cyt": "SIMULATED", "spillover": f"2,FL1-A,FL2-A,1,0,{SPILL},1"}
    with path.open("wb") as stream:
        flowio.create_fcs(stream, events, list(CHANNELS), list(CHANNELS.values()), keywords)


def main(folder: Path, truth: str = "spc_only") -> None:
    rng, label = np.random.default_rng(1), f"SIMULATED from the published {truth} set"
    (folder / "fcs").mkdir(parents=True)
    rows: list[list[object]] = [
        [label],
        ["cell line", "day", "flask", "cells", "glucose (mM)", "lactate (mM)", "cytometry"],
    ]
    for day, state in mct1evo.simulate(truth, days=range(6)).to_dataframe().iterrows():
        staining = rng.normal(1, 0.01)  # shared by the flasks of a day
        for flask in "ABC":
            name, gain = f"fcs/simulated_day{day:g}_{flask}.fcs", staining * rng.normal(1, 0.01)
            write_fcs(folder / name, gain * state.mct1, gain * state.mct1_variance**0.5, label, rng)
            cells, *medium = state[["cells", "glucose", "lactate"]] * rng.normal(1, 0.04, 3)
            medium = [f"{abs(value + rng.normal(0, 0.05)):.3f}" for value in medium]
            rows.append(["simulated", f"{day:g}", flask, round(cells), *medium, name])
    with (folder / "counts.csv").open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows(rows)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or Path(sys.argv[1], "fcs").exists():
        sys.exit(f"{__doc__}FOLDER must not hold a folder fcs already.")
    main(Path(sys.argv[1]), *sys.argv[2:])
