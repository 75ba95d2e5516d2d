"""Measurement files for tests: the paper's with changes, and a simulated one."""

import numpy as np
import pandas as pd

import mct1evo
from mct1evo.data import bundle


def paper_table():
    return pd.read_excel(bundle.ROOT / bundle.WORKBOOK, engine="openpyxl")


def simulated_table(days, replicates, *, experiment="deprivation", settings=None, noise=0.04):
    """From the published `rescue` set, with every observable on every day. Not measurements."""
    run = mct1evo.simulate(
        "rescue", experiment=experiment, days=days, settings=settings
    ).to_dataframe()
    rng, parts = np.random.default_rng(0), []
    for replicate in range(1, replicates + 1):
        values = run * rng.normal(1, noise, run.shape)
        values["glucose"] += rng.uniform(0, 0.1, len(run))
        labels = {"cell_line": "simulated", "experiment": experiment, "replicate": replicate}
        parts.append(values.reset_index().assign(**labels))
    return pd.concat(parts, ignore_index=True)
