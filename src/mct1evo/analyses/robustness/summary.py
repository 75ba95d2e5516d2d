"""How far the probabilities move with each change, and whether the rulings do."""

from collections.abc import Iterator, Mapping

import pandas as pd
import xarray as xr

from mct1evo.display.data_sets import DATA_TITLES
from mct1evo.display.evidence import chance, labels_in
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed
from mct1evo.inference.verdict import NONE

MOST_TOLD = 2  # changes of a ruling, at the top of the page


def probabilities(verdict: xr.Dataset, unchanged: str = "nothing changed") -> pd.DataFrame:
    """Return them by change and explanation, those of the study as it is first."""
    rows = [verdict.probability.values, *verdict.probability_if.values]
    return pd.DataFrame(rows, [unchanged, *verdict.change.values], verdict.explanation.values)


def table(results: Mapping[str, Datasets], verdicts: Datasets) -> pd.DataFrame:
    rows = []
    for data, models in results.items():
        variants = next(iter(models.values())).variant.values.tolist()
        shares = probabilities(verdicts[data], variants[0]).reindex(variants)
        for variant in variants:
            for name, result in models.items():
                own = result.sel(variant=variant)
                numbers = own[["log_evidence", "log_evidence_error"]].where(own.converged).values()
                share = shares.loc[variant, name]
                rows.append((data, variant, name, *map(float, numbers), share, own.method.item()))
    columns = ["data", "variant", "calibration", "log_evidence", "error", "probability", "method"]
    return pd.DataFrame(rows, columns=columns)


def findings(verdicts: Datasets) -> Iterator[str]:
    for data, verdict in verdicts.items():
        if verdict.withheld.item():
            yield f"Given {DATA_TITLES[data]}, there is no verdict to check."
            continue
        shares = probabilities(verdict)
        spans = [
            f"{' to '.join(dict.fromkeys([chance(shares[n].min()), chance(shares[n].max())]))} "
            f"for {label}"
            for n, label in labels_in(verdict).items()
        ]
        sentences = [
            f"Given {DATA_TITLES[data]}, the probability is {listed(spans)}, over all changes.",
            *(_changes(verdict) or ["None of them changes the ruling on a mechanism."]),
            *_unchecked(verdict),
        ]
        yield " ".join(sentences)


def trust(verdict: xr.Dataset) -> Iterator[str]:
    if not verdict.sizes["change"]:
        return
    changes = _changes(verdict)
    if len(changes) > MOST_TOLD:
        changes[MOST_TOLD:] = [f"The checks list {len(changes) - MOST_TOLD} more."]
    steady = (
        "No ruling on a mechanism changes under other priors, with half or twice the day error, "
        "or without any one day's MCT1."
    )
    yield " ".join([*(changes or [steady, *_shaky_losses(verdict)]), *_unchecked(verdict)])


def _shaky_losses(verdict: xr.Dataset) -> Iterator[str]:
    labels, caveats = labels_in(verdict), verdict.loss_caveat.to_series()
    if shaky := [labels[name] for name in caveats[caveats != ""].index]:
        yield f"The case against {listed(shaky)} does not survive them all."


def _checked(verdict: xr.Dataset) -> xr.DataArray:
    return verdict.probability_if.notnull().all("explanation")


def _changes(verdict: xr.Dataset) -> list[str]:
    found = verdict.ruling_if.isel(change=_checked(verdict).values).to_series()
    before = verdict.ruling.to_series()
    return [
        f"With {change}, {mechanism} is {_told(ruling)}, where it was {_told(before[mechanism])}."
        for (change, mechanism), ruling in zip(found.index, found.values, strict=True)
        if ruling != before[mechanism]
    ]


def _unchecked(verdict: xr.Dataset) -> Iterator[str]:
    if len(failed := verdict.change.values[~_checked(verdict).values]):
        yield (
            f"Not checked, since the sampling has not converged: {listed(failed)}. "
            "Raise robustness.particles."
        )


def _told(ruling: str) -> str:
    return "without a ruling" if ruling == NONE else ruling
