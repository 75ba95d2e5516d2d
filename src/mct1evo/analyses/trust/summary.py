"""False positives, sensitivity and false negatives, by kind of simulated lab."""

import math

import pandas as pd
import xarray as xr
from scipy.stats import binomtest

from mct1evo.analyses.trust.kinds import BLIND_SPOT
from mct1evo.inference.verdict import NEEDED, NONE, NOT_SEEN

# The columns that hold each rate's count, and the number that it is a share of.
RATES = {
    "false_positive_rate": ("labs_with_a_false_call", "labs"),
    "sensitivity": ("found", "mechanisms"),
    "false_not_seen_rate": ("falsely_not_seen", "mechanisms"),
}


def by_lab(result: xr.Dataset) -> pd.DataFrame:
    table = result.to_dataframe(["lab", "judge", "mechanism"]).reset_index()
    columns = ["lab", "kind", "judge", "mechanism", "there", "ruling", "reason", "log_evidences"]
    return table[[*columns, "picked"]].assign(data="simulated")


def by_kind(result: xr.Dataset) -> pd.DataFrame:
    """Count the rulings, and give each rate with its exact 95% binomial interval.

    `mechanisms`, `found` and `falsely_not_seen` count those that are there, outside the blind spot.
    """
    rows = by_lab(result)
    called, blind = (
        rows.ruling == NEEDED,
        (rows[["kind", "mechanism"]] == [*BLIND_SPOT]).all(axis=1),
    )
    rows = rows.assign(false=called & ~rows.there, withheld=rows.ruling == NONE)
    rows = rows.assign(mechanisms=rows.there & ~blind, found=called & rows.there & ~blind)
    rows = rows.assign(unseen=rows.mechanisms & (rows.ruling == NOT_SEEN))
    labs = rows.groupby(["judge", "kind", "lab"], sort=False).agg(
        labs=("there", lambda _: 1),
        labs_with_a_false_call=("false", "any"),
        mechanisms=("mechanisms", "sum"),
        found=("found", "sum"),
        labs_without_a_verdict=("withheld", "all"),
        labs_with_the_truth_likeliest=("picked", "all"),
        falsely_not_seen=("unseen", "sum"),
    )
    kinds = labs.groupby(["judge", "kind"], sort=False).sum().reset_index()
    totals = labs.groupby("judge", sort=False).sum().reset_index().assign(kind="all")
    table = pd.concat([kinds, totals], ignore_index=True)
    table.insert(len(table.columns) - 1, "data", "simulated")
    for rate, (count, total) in RATES.items():
        table[[rate, f"{rate}_lower", f"{rate}_upper"]] = [*map(_share, table[count], table[total])]
    return table


def _share(count: int, total: int) -> tuple[float, ...]:
    """Return the share and the ends of its Clopper–Pearson interval; NaN for a share of nothing."""
    return (count / total, *binomtest(count, total).proportion_ci()) if total else (math.nan,) * 3
