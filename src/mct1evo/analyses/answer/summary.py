"""Why MCT1 rises, as far as the evidence goes, in at most 120 words."""

from collections.abc import Iterator, Mapping

import xarray as xr

from mct1evo.display.evidence import ESTIMATED, MEASURED, chance, mechanisms, weigh
from mct1evo.display.mechanisms import (
    MECHANISMS,
    Standing,
    poor_fit,
    standing,
)
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed

QUESTION = (
    "Does the lactate transporter MCT1 change through signalling, through random fluctuation "
    "on which selection acts, or through both?"
)
OPENINGS = {
    MEASURED: "By the measurements",
    ESTIMATED: "With the authors' estimates of how much MCT1 varies between cells, "
    "which are not measurements",
}
MOST_NAMED = 3  # models


def answer(
    rivals: Mapping[str, Datasets], diagnosis: xr.Dataset | None, obstacle: str
) -> Iterator[str]:
    yield QUESTION
    if obstacle := obstacle or poor_fit(rivals[MEASURED]):
        yield f"There is no verdict: {obstacle}."
        return
    for data, posteriors in rivals.items():
        yield _verdict(OPENINGS[data], posteriors)
    held_back = [] if diagnosis is None else diagnosis.calibration.values[diagnosis.reason != ""]
    if {*held_back} & {*rivals[MEASURED]}:
        yield "Treat this as provisional: some data are out of the bounds' reach (see below)."


def _verdict(opening: str, posteriors: Datasets) -> str:
    weighing = weigh(posteriors)
    if weighing.outcome == "unconverged":
        return f"{opening}, there is no verdict: the sampling has not converged."
    names = _names(posteriors)
    ranked = sorted(posteriors, key=lambda name: -weighing.probabilities[name])[:MOST_NAMED]
    chances = ", ".join(f"{names[n]} {chance(weighing.probabilities[n])}" for n in ranked)
    if not weighing.ruled_out:
        return f"{opening}, we cannot say: no explanation is ruled out ({chances})."
    standings = {name: standing(name, posteriors, weighing)[0] for name in MECHANISMS}
    settled_first = sorted(standings, key=lambda name: [*Standing].index(standings[name]))
    return f"{opening}, {listed(f'{n} is {standings[n]}' for n in settled_first)} ({chances})."


def _names(posteriors: Datasets) -> dict[str, str]:
    """By their mechanisms, if those tell the models apart."""
    names = {
        name: mechanisms(p).replace(" and ".join(MECHANISMS), "both")
        for name, p in posteriors.items()
    }
    return names if len({*names.values()}) == len(names) else {name: name for name in names}
