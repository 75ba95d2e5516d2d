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
from mct1evo.inference.rmse import LARGEST_RMSE
from mct1evo.inference.verdict import NEEDED, NONE, Ruling, rulings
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
    quantity: str = ""  # of paper/claim_quantities.py
    span: tuple[float, float] = (-inf, inf)
    wording: str = ""  # of the quantity, which takes the place of {}
    model: str = "full"
    section: str = "posterior"
    headline: str = ""  # of the quantity's median


BOTH = ("signalling", "fluctuation")
CLAIMS = [
    Claim(
        "Once glucose is gone, the cells take up the lactate that they made.",
        quantity="lactate_uptake",
        span=(0.05, inf),
        wording="Lactate ends {} of its peak lower",
        headline="Lactate falls by {:.0%}",
    ),
    Claim(
        "The model with both mechanisms agrees with the deprivation experiment.",
        quantity="miss",
        span=(0, LARGEST_RMSE),
        wording="Its median curve misses the worst observable's replicates by {} of its size",
        headline="Misses by {:.0%}",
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
        headline="{:.1f} times as fast",
    ),
    Claim(
        "Signalling is two to three orders of magnitude faster than fluctuation.",
        ("signalling",),
        "rate_ratio",
        (10**1.5, 10**3.5),
        "lambda_L/beta is {}",
        headline="{:,.0f} times as fast",
    ),
    Claim(
        "More fluctuation makes the variance of MCT1 grow faster.",
        quantity="variance_by_fluctuation",
        span=(1, inf),
        wording="Twice the rate gives {} times the last day's variance",
        section="scenarios",
        headline="Twice the rate, {:.1f} times the variance",
    ),
    Claim(
        "More signalling makes mean MCT1 grow faster.",
        quantity="mean_by_signalling",
        span=(1, inf),
        wording="Twice the rate gives {} times the last day's mean",
        section="scenarios",
        headline="Twice the rate, {:.1f} times the mean",
    ),
    Claim(
        "MCT1 is still short of its fittest level on lactate, y_H, on the last day.",
        quantity="still_to_rise",
        span=(1.1, inf),
        wording="y_H is {} times that day's mean",
        headline="That level is {:.1f} times as high",
    ),
    Claim(
        "In the end, signalling carries MCT1 past its fittest level.",
        ("signalling",),
        "overshoot",
        (0.05, inf),
        "In the paper's equations, on lactate it settles {} times y_H − y_L too high",
        section="scenarios",
        headline="Past it by {:.0%} of the range",
    ),
    Claim(
        "Fluctuation is long-term bet-hedging: it holds MCT1 nearer that level.",
        BOTH,
        "hedge",
        (0.01, inf),
        "In the paper's equations, twice the rate brings it {} times y_H − y_L nearer",
        section="scenarios",
        headline="Twice the rate, {:.0%} of the range nearer",
    ),
    Claim(
        "At equilibrium, less glucose or more lactate raises mean MCT1.",
        quantity="mean_by_medium",
        span=(0, inf),
        wording="No glucose, or then twice the lactate, raises it by at least {} per cent",
        section="scenarios",
        headline="By at least {:.2g}%",
    ),
    Claim(
        "At equilibrium, less glucose raises the variance of MCT1.",
        quantity="variance_by_medium",
        span=(0, inf),
        wording="No glucose raises it by {} per cent",
        section="scenarios",
        headline="By {:,.0f}% without glucose",
    ),
    Claim(
        "At equilibrium, lactate alone sustains only about ten times fewer cells than glucose.",
        quantity="cells_on_lactate",
        span=(10**-1.5, inf),
        wording="It sustains {} times as many",
        section="scenarios",
        headline="{:.1%} as many cells",
    ),
    Claim(
        "The model agrees qualitatively with the rescue experiment: MCT1 falls again.",
        quantity="reversal",
        span=(0, 0.9),
        model="rescue",
        wording="Mean MCT1 ends at {} of its level at the medium change",
        headline="To {:.0%} of its level",
    ),
    Claim(
        "Cells turn to lactate below about 5.5 mM of glucose.",
        quantity="threshold",
        span=(4.4, 6.6),
        model="rescue",
        wording="G_star is {} mM",
        headline="Below {:.1f} mM",
    ),
]


class Evidence(NamedTuple):
    """From one set of data."""

    posteriors: Datasets
    explanations: Datasets
    quantities: xr.Dataset | None
    outlook: xr.Dataset | None

    def draws(self, quantity: str, stage: str = "posterior") -> np.ndarray:
        """Those that have a value; none if this study does not compute it."""
        if quantity == "delay":
            return _delays(self.outlook) if stage == "posterior" else np.empty(0)
        if self.quantities is None or quantity not in self.quantities:
            return np.empty(0)
        values = self.quantities[quantity].sel(stage=stage).values
        return values[~np.isnan(values)]


def _delays(outlook: xr.Dataset | None) -> np.ndarray:
    """For the draws that reach y_H either way. One that does not counts as on the last day."""
    if outlook is None or outlook.calibration.values[0] != "full":
        return np.empty(0)
    own = outlook.isel(calibration=0)
    days = np.array([own.day_without_fluctuation.values, own.day_reaching_y_H.values])
    without, including = np.nan_to_num(days[:, ~np.isnan(days).all(axis=0)], nan=float(own.horizon))
    return without / including


class Judgement(NamedTuple):
    verdict: str
    words: str  # all the numbers behind it
    headline: str = ""
    from_the_model_alone: bool = False


def judge(claim: Claim, evidence: Evidence) -> Judgement:
    """The weakest part of a claim decides."""
    if claim.model not in evidence.posteriors:
        return Judgement(OPEN, f"This study has no posterior of {claim.model}.")
    if claim.mechanisms and not evidence.explanations:
        return Judgement(OPEN, "This study has no verdict on the mechanisms.")
    both = evidence.posteriors, evidence.explanations
    if not all(own[claim.model].converged for own in both if claim.model in own):
        return Judgement(OPEN, "The sampling has not converged.")
    found = rulings(evidence.explanations) if claim.mechanisms else {}
    least_likely_first = sorted(claim.mechanisms, key=lambda name: found[name].probability)
    parts = [_judge_mechanism(name, found[name]) for name in least_likely_first]
    parts += [_judge_quantity(claim, evidence)] if claim.quantity else []
    weakest = min(parts, key=lambda part: [CONTRADICTED, OPEN, SUPPORTED].index(part.verdict))
    return weakest._replace(words=" ".join(part.words for part in parts[::-1]))


def _judge_mechanism(mechanism: str, found: Ruling) -> Judgement:
    """One that is not seen may be there all the same, so it contradicts nothing."""
    if found.ruling == NONE:
        return Judgement(OPEN, f"There is no ruling on {mechanism}: {found.reason}.")
    told = f"Chance of {mechanism}: {chance(found.probability)}"
    return Judgement(SUPPORTED if found.ruling == NEEDED else OPEN, f"{told}.", told)


def _judge_quantity(claim: Claim, evidence: Evidence) -> Judgement:
    draws, (lower, upper) = evidence.draws(claim.quantity), claim.span
    if len(draws) < FEWEST_DRAWS:
        return Judgement(OPEN, "Too few draws of the posterior bear on it.")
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
    headline = claim.headline.format(np.percentile(draws, 50, method="nearest"))
    if min(inside, prior) >= SURE:
        words = f"{sentence}. That follows from the model and its bounds alone."
        return Judgement(SUPPORTED, words, headline, from_the_model_alone=True)
    # A wide posterior puts little within a narrow span, and yet does not speak against it.
    beside = max(np.mean(draws <= lower), np.mean(draws >= upper))
    if max(inside, beside) < SURE:
        return Judgement(OPEN, f"{sentence}.", f"Chance that it holds: {chance(float(inside))}")
    return Judgement(SUPPORTED if inside >= SURE else CONTRADICTED, f"{sentence}.", headline)


def verdicts(
    posteriors: Mapping[str, Datasets],
    explanations: Mapping[str, Datasets],
    quantities: Datasets,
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
        yield Verdict("The paper's conclusions are not judged here.", OPEN, cause, "fit", cause)
        return
    plain, richer = (
        Evidence(
            posteriors.get(data, {}),
            explanations.get(data, {}),
            quantities.get(data),
            outlooks.get(data),
        )
        for data in (MEASURED, ESTIMATED)
    )
    for claim in CLAIMS:
        verdict, words, headline, alone = judge(claim, plain)
        if claim.model in richer.posteriors:
            without, (verdict, words, headline, alone) = verdict, judge(claim, richer)
            words += f" Without the variance estimates: {without}." * (without != verdict)
        if claim.quantity == "delay" and own_sets is not None and "full" in own_sets.calibration:
            run = own_sets.sel(calibration="full")
            words += (
                f" In the published set: {crossing(run, 'no fluctuation')}, not {crossing(run)}."
            )
        yield Verdict(claim.statement, verdict, words, claim.section, headline or words, alone)


def table(**results: Any) -> pd.DataFrame:
    return pd.DataFrame(verdicts(**results))
