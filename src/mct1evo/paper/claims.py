"""The paper's claims, each with one verdict that is computed from the posteriors."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.data_sets import ESTIMATED, MEASURED
from mct1evo.display.evidence import chance
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import Verdict, crossing, number
from mct1evo.inference.verdict import LARGEST_MISS, NEEDED, NONE, rulings
from mct1evo.model.labels import variant_in
from mct1evo.model.quantities import WIDENING
from mct1evo.paper import published

SUPPORTED, CONTRADICTED, OPEN = "supported", "contradicted", "these data cannot say"
SURE = 0.95
FEWEST_DRAWS = 40  # to judge from


class Claim(NamedTuple):
    """It holds for a draw that has these mechanisms, and its quantity within `span`."""

    statement: str
    mechanisms: tuple[str, ...] = ()
    quantity: str = ""  # of paper/stakes.py
    span: tuple[float, float] = (-inf, inf)
    wording: str = ""  # of the quantity, which takes the place of {}
    model: str = "full"
    section: str = "posterior"


BOTH = ("signalling", "fluctuation")
CLAIMS = [
    Claim(
        "The model with both mechanisms agrees with the deprivation experiment.",
        quantity="miss",
        span=(0, LARGEST_MISS),
        wording="Its median curve misses the worst observable's replicates by {} of its size",
    ),
    Claim("Fluctuation contributes: signalling alone gives too little variance.", ("fluctuation",)),
    Claim(
        "Signalling contributes, and promptly: fluctuation alone gives too much variance.",
        ("signalling",),
    ),
    Claim(
        "Fluctuation speeds up the adaptation in the long term.",
        ("fluctuation",),
        "delay",
        (1.1, inf),
        "With it switched off in the same set, reaching y_H takes {} times as long",
        section="outlook",
    ),
    Claim(
        "Signalling is two to three orders of magnitude faster than fluctuation.",
        ("signalling",),
        "rate_ratio",
        (10**1.5, 10**3.5),
        "lambda_L/beta is {}",
    ),
    Claim(
        "More fluctuation makes the variance of MCT1 grow faster.",
        quantity="variance_by_fluctuation",
        span=(1, inf),
        wording="Twice the rate gives {} times the last day's variance",
        section="scenarios",
    ),
    Claim(
        "More signalling makes mean MCT1 grow faster.",
        quantity="mean_by_signalling",
        span=(1, inf),
        wording="Twice the rate gives {} times the last day's mean",
        section="scenarios",
    ),
    Claim(
        "MCT1 is still short of its fittest level on lactate, y_H, on the last day.",
        quantity="still_to_rise",
        span=(1.1, inf),
        wording="y_H is {} times that day's mean",
    ),
    Claim(
        "In the end, signalling carries MCT1 past its fittest level.",
        ("signalling",),
        "overshoot",
        (0.05, inf),
        "In the paper's equations, on lactate it settles {} times y_H − y_L too high",
        section="scenarios",
    ),
    Claim(
        "Fluctuation is long-term bet-hedging: it holds MCT1 nearer that level.",
        BOTH,
        "hedge",
        (0.01, inf),
        "In the paper's equations, twice the rate brings it {} times y_H − y_L nearer",
        section="scenarios",
    ),
    Claim(
        "At equilibrium, less glucose or more lactate raises mean MCT1.",
        quantity="mean_by_medium",
        span=(0, inf),
        wording="No glucose, or then twice the lactate, raises it by at least {} per cent",
        section="scenarios",
    ),
    Claim(
        "At equilibrium, less glucose raises the variance of MCT1.",
        quantity="variance_by_medium",
        span=(0, inf),
        wording="No glucose raises it by {} per cent",
        section="scenarios",
    ),
    Claim(
        "At equilibrium, lactate alone sustains only about ten times fewer cells than glucose.",
        quantity="cells_on_lactate",
        span=(10**-1.5, inf),
        wording="It sustains {} times as many",
        section="scenarios",
    ),
    Claim(
        "The model agrees qualitatively with the rescue experiment: MCT1 falls again.",
        quantity="reversal",
        span=(0, 0.9),
        model="rescue",
        wording="Mean MCT1 ends at {} of its level at the medium change",
    ),
    Claim(
        "Cells turn to lactate below about 5.5 mM of glucose.",
        quantity="threshold",
        span=(4.4, 6.6),
        model="rescue",
        wording="G_star is {} mM",
    ),
]


class Evidence(NamedTuple):
    """From one set of data."""

    posteriors: Datasets
    explanations: Datasets
    stakes: xr.Dataset | None
    outlook: xr.Dataset | None

    def draws(self, quantity: str, stage: str = "posterior") -> np.ndarray:
        """Those that have a value; none if this study does not compute it."""
        if quantity == "delay":
            return _delays(self.outlook) if stage == "posterior" else np.empty(0)
        if self.stakes is None or quantity not in self.stakes:
            return np.empty(0)
        values = self.stakes[quantity].sel(stage=stage).values
        return values[~np.isnan(values)]


def _delays(outlook: xr.Dataset | None) -> np.ndarray:
    """For the draws that reach y_H either way. One that does not counts as on the last day."""
    if outlook is None or outlook.calibration.values[0] != "full":
        return np.empty(0)
    own = outlook.isel(calibration=0)
    days = np.array([own.day_without_fluctuation.values, own.day_reaching_y_H.values])
    without, including = np.nan_to_num(days[:, ~np.isnan(days).all(axis=0)], nan=float(own.horizon))
    return without / including


def judge(claim: Claim, evidence: Evidence) -> tuple[str, str]:
    """The verdict, and the numbers behind it."""
    verdicts, words = [], []
    if claim.model not in evidence.posteriors:
        return OPEN, f"This study has no posterior of {claim.model}."
    if claim.mechanisms and not evidence.explanations:
        return OPEN, "This study has no verdict on the mechanisms."
    resting = [
        own[claim.model]
        for own in (evidence.posteriors, evidence.explanations)
        if claim.model in own
    ]
    if not all(posterior.converged for posterior in resting):
        return OPEN, "The sampling has not converged."
    if claim.quantity:
        verdict, sentence = _judge_quantity(claim, evidence)
        verdicts, words = [verdict], [sentence]
    for mechanism in claim.mechanisms:
        # One that is not seen may be there all the same, so it contradicts nothing.
        ruling, probability, reason = rulings(evidence.explanations)[mechanism]
        verdicts.append(SUPPORTED if ruling == NEEDED else OPEN)
        told = f"The chance that there is {mechanism}: {chance(probability)}."
        words.append(f"There is no ruling on {mechanism}: {reason}." if ruling == NONE else told)
    return min(verdicts, key=[CONTRADICTED, OPEN, SUPPORTED].index), " ".join(words)


def _judge_quantity(claim: Claim, evidence: Evidence) -> tuple[str, str]:
    draws, (lower, upper) = evidence.draws(claim.quantity), claim.span
    if len(draws) < FEWEST_DRAWS:
        return OPEN, "Too few draws of the posterior bear on it."
    low, middle, high = (
        number(v, 3) for v in np.percentile(draws, [2.5, 50, 97.5], method="nearest")
    )
    inside, prior = (
        np.mean((lower < d) & (d < upper)) if len(d) else 0
        for d in (draws, evidence.draws(claim.quantity, "prior"))
    )
    needed = f"over {lower:.2g}" if upper == inf else f"{number(lower, 2)} to {number(upper, 2)}"
    if draws.min() == draws.max():
        sentence = f"{claim.wording.format(middle)}; the claim needs {needed}"
    else:
        value = claim.wording.format(f"{middle} ({low} to {high})")
        sentence = f"{value}; the claim needs {needed}, whose chance is {chance(float(inside))}"
    if min(inside, prior) >= SURE:
        return SUPPORTED, f"{sentence}. That follows from the model and its bounds alone."
    # A wide posterior puts little within a narrow span, and yet does not speak against it.
    beside = max(np.mean(draws <= lower), np.mean(draws >= upper))
    return SUPPORTED if inside >= SURE else CONTRADICTED if beside >= SURE else OPEN, f"{sentence}."


def verdicts(
    posteriors: Mapping[str, Datasets],
    explanations: Mapping[str, Datasets],
    stakes: Datasets,
    outlooks: Datasets,
    own_sets: xr.Dataset | None,
) -> Iterator[Verdict]:
    """Each argument is by data. The paper's case rests on the variance, so its estimates count."""
    sets, measured = published.parameter_sets(), posteriors.get(MEASURED, {})
    free = {
        n: {p for p in (*sets["rescue"], *WIDENING) if p in measured[n]}
        for n in measured
        if n in sets
    }
    altered = ", ".join(
        name for name in free if free[name] != set(sets[name]) or variant_in(measured[name])
    )
    if altered or not measured:
        change = (
            f"changes the free parameters or the rates of {altered}"
            if altered
            else "has no posterior"
        )
        cause = f"The config {change}."
        yield Verdict("The paper's conclusions are not judged here.", OPEN, cause, "fit")
        return
    plain, richer = (
        Evidence(
            posteriors.get(data, {}),
            explanations.get(data, {}),
            stakes.get(data),
            outlooks.get(data),
        )
        for data in (MEASURED, ESTIMATED)
    )
    for claim in CLAIMS:
        verdict, words = judge(claim, plain)
        if claim.model in richer.posteriors:
            without, (verdict, words) = verdict, judge(claim, richer)
            words += f" Without the variance estimates: {without}." * (without != verdict)
        if claim.quantity == "delay" and own_sets is not None and "full" in own_sets.calibration:
            run = own_sets.sel(calibration="full")
            words += (
                f" In the published set: {crossing(run, 'no fluctuation')}, not {crossing(run)}."
            )
        yield Verdict(claim.statement, verdict, words, claim.section)


def table(**results: Any) -> pd.DataFrame:
    return pd.DataFrame(verdicts(**results))
