"""The paper's claims, each with one verdict that is computed from the posteriors."""

from collections.abc import Collection, Iterator, Mapping
from math import inf, log
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.data_sets import ESTIMATED, MEASURED
from mct1evo.display.evidence import chance
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import Verdict, crossing, number
from mct1evo.inference.rmse import LARGEST_RMSE
from mct1evo.inference.verdict import NEEDED, NONE
from mct1evo.model.labels import variant_in
from mct1evo.model.quantities import WIDENING
from mct1evo.paper import published
from mct1evo.paper.observations import observations

SUPPORTED, CONTRADICTED, OPEN = "supported", "contradicted", "these data cannot say"
SURE = 0.95
FEWEST_DRAWS = 40  # to judge from
WEAK = 3  # a Bayes factor below which a claim's probability is mostly the prior's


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
        wording="Its median curve has a normalised RMSE of {} for the worst observable",
        headline="Normalised RMSE {:.0%}",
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
    """What claims are judged by, from one set of data."""

    models: Collection[str]  # that have a posterior
    verdict: xr.Dataset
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
    if outlook is None or outlook.calibration.values[0] != "full" or not outlook.converged[0]:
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
    if claim.model not in evidence.models:
        return Judgement(OPEN, f"This study has no posterior of {claim.model}.")
    if withheld := evidence.verdict.withheld.item():
        return Judgement(OPEN, f"There is no verdict: {withheld}.", "There is no verdict")
    rulings = [evidence.verdict.sel(mechanism=name) for name in claim.mechanisms]
    rulings.sort(key=lambda own: float(own.mechanism_probability))
    parts = [_judge_mechanism(own) for own in rulings]
    parts += [_judge_quantity(claim, evidence)] if claim.quantity else []
    weakest = min(parts, key=lambda part: [CONTRADICTED, OPEN, SUPPORTED].index(part.verdict))
    return weakest._replace(words=" ".join(part.words for part in parts[::-1]))


def _judge_mechanism(found: xr.Dataset) -> Judgement:
    """One that is not seen may be there all the same, so it contradicts nothing."""
    mechanism = found.mechanism.item()
    if found.ruling == NONE:
        return Judgement(OPEN, f"There is no ruling on {mechanism}: {found.reason.item()}.")
    told = f"Probability of {mechanism} {chance(float(found.mechanism_probability))}"
    told += f", but {found.caveat.item()}" if found.caveat.item() else ""
    return Judgement(SUPPORTED if found.ruling == NEEDED else OPEN, f"{told}.", told)


def _judge_quantity(claim: Claim, evidence: Evidence) -> Judgement:
    draws, (lower, upper) = evidence.draws(claim.quantity), claim.span
    if len(draws) < FEWEST_DRAWS:
        return Judgement(OPEN, "Too few draws of a converged posterior bear on it.")
    low, middle, high = (
        number(v, 3) for v in np.percentile(draws, [2.5, 50, 97.5], method="nearest")
    )
    before = evidence.draws(claim.quantity, "prior")
    inside, prior = (
        float(np.mean((lower < d) & (d < upper))) if len(d) else 0.0 for d in (draws, before)
    )
    needed = f"over {lower:.2g}" if upper == inf else f"{number(lower, 2)} to {number(upper, 2)}"
    if draws.min() == draws.max():
        sentence = f"{claim.wording.format(middle)}; the claim needs {needed}"
    else:
        value = claim.wording.format(f"{middle} ({low} to {high})")
        sentence = f"{value}; the claim needs {needed}, whose probability is {chance(inside)}"
    headline = claim.headline.format(np.percentile(draws, 50, method="nearest"))
    if min(inside, prior) >= SURE:
        words = f"{sentence}. That follows from the model and its bounds alone."
        return Judgement(SUPPORTED, words, headline, from_the_model_alone=True)
    # A wide posterior puts little within a narrow span, and yet does not speak against it.
    beside = max(float(np.mean(draws <= lower)), float(np.mean(draws >= upper)))
    is_open = max(inside, beside) < SURE
    headline = f"Probability {chance(inside)}" if is_open else headline
    if len(before) and abs(_log_odds(inside, draws) - _log_odds(prior, before)) < log(WEAK):
        sentence += f", and {chance(prior)} under the prior alone"
        headline += f" ({chance(prior)} before the data)"
    verdict = OPEN if is_open else SUPPORTED if inside >= SURE else CONTRADICTED
    return Judgement(verdict, f"{sentence}.", headline)


def _log_odds(share: float, draws: np.ndarray) -> float:
    """Half a draw on each side keeps it finite."""
    return log((share * len(draws) + 0.5) / ((1 - share) * len(draws) + 0.5))


def verdicts(
    posteriors: Mapping[str, Datasets],
    verdicts: Datasets,
    quantities: Datasets,
    outlooks: Datasets,
    own_sets: xr.Dataset | None,
    measurements: xr.Dataset,
    cell_line: str,
) -> Iterator[Verdict]:
    """The first four arguments are by data. Only the measurements decide a claim."""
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
    evidence = {
        data: Evidence(posteriors[data], own, quantities.get(data), outlooks.get(data))
        for data, own in verdicts.items()
    }
    observed = observations(measurements, cell_line)
    for claim in CLAIMS:
        verdict, words, headline, alone = judge(claim, evidence[MEASURED])
        headline = headline or words.removesuffix(".")
        if seen := observed.get(claim.quantity):
            words, headline = f"{words} Observed: {seen}.", f"{headline}. Observed: {seen}"
        if ESTIMATED in evidence and claim.model in evidence[ESTIMATED].models:
            what_if = judge(claim, evidence[ESTIMATED]).verdict
            if what_if != verdict:
                words += f" What if the variance estimates were measurements: {what_if}."
        if claim.quantity == "delay" and own_sets is not None and "full" in own_sets.calibration:
            run = own_sets.sel(calibration="full")
            words += (
                f" In the published set: {crossing(run, 'no fluctuation')}, not {crossing(run)}."
            )
        yield Verdict(claim.statement, verdict, words, claim.section, headline, alone)


def table(**results: Any) -> pd.DataFrame:
    return pd.DataFrame(verdicts(**results))
