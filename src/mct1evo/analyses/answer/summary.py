"""Why the marker changes, as far as the evidence goes, in at most 120 words."""

from collections.abc import Iterator, Mapping

import xarray as xr

from mct1evo.display.data_sets import ESTIMATED, MEASURED
from mct1evo.display.evidence import chance, told_apart, unlike_the_paper
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed
from mct1evo.inference.verdict import (
    NEEDED,
    NONE,
    NOT_SEEN,
    NOTICEABLE_MISS,
    OPEN,
    poor_fit,
    rulings,
    weigh,
)

QUESTION = "Does MCT1 change through signalling, through random fluctuation, or by selection alone?"
OPENINGS = {
    MEASURED: "By the measurements",
    ESTIMATED: "With the authors' estimates of how much MCT1 varies between cells, "
    "which are not measurements",
}
STANDINGS = {NEEDED: "is needed", NOT_SEEN: "is not seen", OPEN: "is open", NONE: "has no ruling"}
MOST_NAMED = 4  # models


def answer(
    explanations: Mapping[str, Datasets],
    rivals: Mapping[str, Datasets],
    diagnosis: xr.Dataset | None,
    obstacle: str,
) -> Iterator[str]:
    """`rivals` are the models as they are written. With an `obstacle` they are of the culture."""
    yield QUESTION
    if obstacle:
        yield f"There is no verdict: {obstacle}."
        yield from _culture(rivals[MEASURED]) if rivals else ()
        return
    found = {data: rulings(own) for data, own in explanations.items()}
    if all(each.ruling == NONE for each in found[MEASURED].values()):
        yield f"There is no verdict: {next(iter(found[MEASURED].values())).reason}."
        return
    for data, own in explanations.items():
        standings = {name: each.ruling for name, each in found[data].items()}
        yield f"{OPENINGS[data]}, {_verdict(standings, own)}."
    yield from [s for d, own in explanations.items() for s in unlike_the_paper(own, rivals[d])][-1:]
    held_back = [] if diagnosis is None else diagnosis.calibration.values[diagnosis.reason != ""]
    if {*held_back} & {*rivals[MEASURED]}:
        yield "Treat this as provisional: some data are out of the bounds' reach (see below)."
    elif fault := poor_fit(explanations[MEASURED], NOTICEABLE_MISS):
        yield f"Treat this as provisional: {fault}."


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


def _verdict(standings: Mapping[str, str], explanations: Datasets) -> str:
    if {*standings.values()} == {NONE}:
        return "there is no verdict (see below)"
    if {*standings.values()} == {OPEN}:
        rival = any(ruled for ruled in weigh(explanations).ruled_out)
        words = "we cannot say which mechanism is at work" if rival else "we cannot say"
    else:
        settled_first = sorted(standings, key=lambda name: [*STANDINGS].index(standings[name]))
        words = listed(f"{name} {STANDINGS[standings[name]]}" for name in settled_first)
    return f"{words} ({_chances(explanations)})"


def _chances(posteriors: Datasets) -> str:
    shares, names = weigh(posteriors).probabilities, told_apart(posteriors)
    ranked = sorted(shares, key=lambda name: -shares[name])[:MOST_NAMED]
    return ", ".join(f"{names[name]} {chance(shares[name])}" for name in ranked)


def _culture(posteriors: Datasets) -> Iterator[str]:
    if fault := poor_fit(posteriors):
        yield f"No model follows this culture: {fault}."
        return
    if weigh(posteriors).faults:
        yield "The sampling of the culture has not converged, so do not rely on its numbers."
    elif len(posteriors) > 1:
        yield f"The models of the culture have these chances: {_chances(posteriors)}."
    if fault := poor_fit(posteriors, NOTICEABLE_MISS):
        yield f"No model follows this culture well: {fault}."
