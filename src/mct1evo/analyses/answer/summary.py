"""What the data show of the marker, and then what they leave open, in at most 120 words."""

from collections.abc import Iterator, Mapping, Sequence

import xarray as xr

from mct1evo.display.evidence import chance, labels_in
from mct1evo.display.wording import listed, number
from mct1evo.inference.explanations import SELECTION_ONLY
from mct1evo.inference.verdict import NEEDED, NONE, NOT_SEEN, OPEN

QUESTION = "Does MCT1 change through signalling, through random fluctuation, or by selection alone?"
STANDINGS = {NEEDED: "is needed", NOT_SEEN: "is not seen", OPEN: "is open", NONE: "has no ruling"}
MOST_MODELS, MOST_EXPERIMENTS = 4, 2  # that are named


def answer(verdict: xr.Dataset, fold_changes: Mapping[str, float]) -> Iterator[str]:
    """`fold_changes` holds the marker's last mean over its start, by experiment."""
    if verdict.objection.item():
        yield _objected(verdict)
        return
    yield QUESTION
    yield from _observed(fold_changes)
    if obstacle := verdict.obstacle.item():
        yield f"There is no verdict: {obstacle}."
        yield from _culture(verdict)
    elif withheld := verdict.withheld.item():
        yield f"There is no verdict: {withheld}."
    else:
        yield from _rulings(verdict)
        yield f"The probabilities are {_probabilities(verdict)}."
        if doubt := verdict.provisional.item():
            yield f"Treat this as provisional: {doubt}."


def with_and_without(
    verdict: xr.Dataset, cleaned: xr.Dataset, suspects: Mapping[str, str]
) -> Iterator[str]:
    """`suspects` says what is odd about each day that the `cleaned` verdict does without."""
    if verdict.objection.item():
        yield _objected(verdict)
        return
    yield QUESTION
    (first, *others), those = suspects.values(), "those days" if len(suspects) > 1 else "that day"
    yield f"{first}, which looks like a bad day{f', as do {len(others)} more' if others else ''}."
    for opening, found in ((f"With {those}", verdict), (f"Without {those}", cleaned)):
        words = "there is no verdict." if found.withheld.item() else " ".join(_rulings(found))
        yield f"{opening}, {words[0].lower()}{words[1:]}"
    if withheld := cleaned.withheld.item():
        yield f"{withheld[0].upper()}{withheld[1:]}."
    else:
        yield f"The probabilities are then {_probabilities(cleaned)}."


def _objected(verdict: xr.Dataset) -> str:
    """It follows the sentences of the analysis that has raised the objection."""
    return f"There is no verdict: {verdict.objection.item()}."


def remeasuring(days: Sequence[str]) -> Iterator[str]:
    yield f"First measure {listed(days)} again, with beads to check the cytometer."


def advice() -> Iterator[str]:
    yield "Measure MCT1 over time, as no reading of the culture shows how it changes."


def steps() -> Iterator[str]:
    """Like the simulated labs on which the verdict is tested."""
    yield "Set up three cultures in a medium whose glucose runs out within two days."
    yield "On day 0 and on each of five days, measure cell number, glucose and lactate."
    yield (
        "On the same days, measure MCT1 by flow cytometry, with the same settings throughout and "
        "with beads to check them. Keep the FCS files: the verdict needs the variance too."
    )


def _observed(fold_changes: Mapping[str, float]) -> Iterator[str]:
    factors = {name: number(factor, 2) for name, factor in fold_changes.items()}
    if len(factors) > MOST_EXPERIMENTS:
        lowest, highest = (number(pick(fold_changes.values()), 2) for pick in (min, max))
        span = f"{lowest} to {highest} times its start"
        yield f"Its mean ends at {span}, in {len(factors)} experiments."
    elif factors:
        (first, factor), *others = factors.items()
        more = "".join(f", and at {factor} times in {name}" for name, factor in others)
        yield f"Its mean ends at {factor} times its start in {first}{more}."


def _rulings(verdict: xr.Dataset) -> Iterator[str]:
    """Yield what is settled before what is not."""
    rulings, caveats = verdict.ruling.to_series(), verdict.caveat.to_series()
    selection = verdict.lost.to_series().get(SELECTION_ONLY, False)
    if selection and NEEDED not in rulings.values:
        caveat = _in_brackets(verdict.loss_caveat.sel(explanation=SELECTION_ONLY).item())
        yield (
            f"Selection within one population does not explain this{caveat}, though selection of a "
            "hidden minority might."
        )
    if (rulings == OPEN).all():
        yield (
            "The data cannot say whether signalling or fluctuation is at work."
            if selection
            else "The data cannot say."
        )
        return
    settled_first = sorted(rulings.index, key=lambda name: [*STANDINGS].index(rulings[name]))
    first, second = (
        f"{name} {STANDINGS[rulings[name]]}{_in_brackets(caveats[name])}" for name in settled_first
    )
    yield f"{first[0].upper()}{first[1:]}, and {second}."


def _in_brackets(caveat: str) -> str:
    return f" (but {caveat})" if caveat else ""


def _probabilities(verdict: xr.Dataset) -> str:
    shares, labels = verdict.probability.to_series().nlargest(MOST_MODELS), labels_in(verdict)
    return listed(f"{chance(share)} for {labels[str(name)]}" for name, share in shares.items())


def _culture(verdict: xr.Dataset) -> Iterator[str]:
    withheld, doubt = verdict.withheld.item(), verdict.provisional.item()
    if verdict.poor_fit.item():
        yield f"No model follows this culture: {withheld}."
        return
    if withheld:
        yield "The sampling of the culture has not converged, so do not rely on its numbers."
    elif verdict.sizes["explanation"] > 1:
        yield f"The models of the culture have the probabilities {_probabilities(verdict)}."
    if doubt:
        yield f"No model follows this culture well: {doubt}."
