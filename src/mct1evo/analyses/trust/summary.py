"""False calls and finds, by kind of simulated lab."""

import pandas as pd
import xarray as xr

from mct1evo.analyses.trust.kinds import BLIND_SPOT
from mct1evo.inference.verdict import NEEDED, NONE


def by_lab(result: xr.Dataset) -> pd.DataFrame:
    table = result.to_dataframe(["lab", "judge", "mechanism"]).reset_index()
    columns = ["lab", "kind", "judge", "mechanism", "there", "ruling", "reason", "log_evidences"]
    return table[[*columns, "picked"]].assign(data="simulated")


def by_kind(result: xr.Dataset) -> pd.DataFrame:
    """`mechanisms` and `found` count those that are there, outside the blind spot."""
    rows = by_lab(result)
    called, blind = rows.ruling == NEEDED, (rows[["kind", "mechanism"]] == BLIND_SPOT).all(axis=1)
    rows = rows.assign(false=called & ~rows.there, withheld=rows.ruling == NONE)
    rows = rows.assign(mechanisms=rows.there & ~blind, found=called & rows.there & ~blind)
    labs = rows.groupby(["judge", "kind", "lab"], sort=False).agg(
        labs=("there", lambda _: 1),
        labs_with_a_false_call=("false", "any"),
        mechanisms=("mechanisms", "sum"),
        found=("found", "sum"),
        labs_without_a_verdict=("withheld", "all"),
        labs_with_the_truth_likeliest=("picked", "all"),
    )
    kinds = labs.groupby(["judge", "kind"], sort=False).sum().reset_index()
    totals = labs.groupby("judge", sort=False).sum().reset_index().assign(kind="all")
    return pd.concat([kinds, totals]).assign(data="simulated")
