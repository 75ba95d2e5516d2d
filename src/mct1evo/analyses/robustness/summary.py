"""How far the probabilities move, and whether the verdict does."""

from collections.abc import Iterator, Mapping

import pandas as pd

from mct1evo.display.data_sets import DATA_TITLES
from mct1evo.display.evidence import chance
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed
from mct1evo.inference.verdict import NONE, Weighing, ruling_on, weigh
from mct1evo.model.quantities import MECHANISMS

Results = Mapping[str, Datasets]  # by data and model


def weighings(models: Datasets) -> dict[str, Weighing]:
    """By variant; the first is the study as it is."""
    variants = next(iter(models.values())).variant.values.tolist()
    return {v: weigh({name: own.sel(variant=v) for name, own in models.items()}) for v in variants}


def table(results: Results) -> pd.DataFrame:
    rows = []
    for data, models in results.items():
        for variant, found in weighings(models).items():
            for name, result in models.items():
                own = result.sel(variant=variant)
                numbers = own[["log_evidence", "log_evidence_error"]].where(own.converged).values()
                share = found.probabilities.get(name, float("nan"))
                rows.append((data, variant, name, *map(float, numbers), share, own.method.item()))
    columns = ["data", "variant", "calibration", "log_evidence", "error", "probability", "method"]
    return pd.DataFrame(rows, columns=columns)


def findings(results: Results) -> Iterator[str]:
    for data, models in results.items():
        found = weighings(models)
        (_, base), *_ = found.items()
        if base.faults:
            yield f"Given {DATA_TITLES[data]}, nothing is varied: a sampling has not converged."
            continue
        known = {variant: each for variant, each in found.items() if not each.faults}
        changes = _changes(models, list(known))
        sentences = [
            f"Given {DATA_TITLES[data]}, the probability is "
            f"{listed(_span(name, known) for name in models)}, over all these changes.",
            *(changes or ["None of them changes the ruling on a mechanism."]),
        ]
        if failed := [variant for variant in found if variant not in known]:
            sentences.append(
                f"Not counted, since the sampling has not converged: {listed(failed)}. "
                "Raise robustness.particles."
            )
        yield " ".join(sentences)


def trust(results: Results) -> Iterator[str]:
    for data, models in results.items():
        known = [variant for variant, each in weighings(models).items() if not each.faults]
        if known[1:] and known[0] == next(iter(weighings(models))):
            changes = _changes(models, known)
            steady = "No ruling changes under other priors, or when a day's MCT1 is left out."
            more = f" There are {len(changes) - 2} more such changes." * (len(changes) > 2)
            given = f"Given {DATA_TITLES[data]}: " * (len(results) > 1)
            yield given + (" ".join(changes[:2]) + more if changes else steady)


def _changes(models: Datasets, variants: list[str]) -> list[str]:
    """Of the rulings, from those of the first variant."""
    changes = []
    for mechanism in MECHANISMS:
        first, *others = (_ruling(mechanism, models, variant) for variant in variants)
        changes += [
            f"With {variant}, {mechanism} is {ruling}, where it was {first}."
            for variant, ruling in zip(variants[1:], others, strict=True)
            if ruling != first
        ]
    return changes


def _ruling(mechanism: str, models: Datasets, variant: str) -> str:
    found = ruling_on(mechanism, {name: own.sel(variant=variant) for name, own in models.items()})
    return "without a ruling" if found.ruling == NONE else found.ruling


def _span(name: str, found: Mapping[str, Weighing]) -> str:
    shares = [each.probabilities[name] for each in found.values()]
    ends = dict.fromkeys([chance(min(shares)), chance(max(shares))])
    return f"{' to '.join(ends)} for {name}"
