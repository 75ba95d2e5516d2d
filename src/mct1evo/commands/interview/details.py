"""Questions that a first reading raises: the channel, doubtful units, and a missing start."""

from pathlib import Path

from mct1evo.commands.interview.asking import ask, choose, confirm, say
from mct1evo.commands.interview.state import State
from mct1evo.commands.interview.units import ask_unit
from mct1evo.data.cytometry.channels import only_channel
from mct1evo.data.cytometry.samples import channels_of
from mct1evo.data.formats.sheet import as_text
from mct1evo.data.measurements import Measurements
from mct1evo.data.plausibility import is_plausible
from mct1evo.data.tables.description import SPREADS
from mct1evo.data.tables.values import NumberStyle, read_value
from mct1evo.model.quantities import OBSERVABLES

_CULTURE = ("cells", "glucose", "lactate")


def ask_channel(state: State) -> None:
    files = (
        (as_text(cell), draft.sheet.file)
        for draft in state.drafts
        for place in draft.having("cytometry")
        for cell in draft.cells(place)
    )
    first = next(files, None)
    if not first or state.options(state.file).cytometry["channel"] or not state.is_new("channel"):
        return
    while not (channels := channels_of(*first, state.options(state.file))):
        say(f"\n{first[0]} cannot be read.")
        if not (folder := ask("Which folder holds the cytometry files? (Enter for none)", str, "")):
            return
        state.put("data", "cytometry", "folder", value=str(Path(folder).expanduser().resolve()))
    typed = any(draft.having("mct1", "mct1_variance", *SPREADS) for draft in state.drafts)
    if only_channel(channels, state.options(state.file).marker) and not typed:
        return  # the reader takes it, and says so
    choices = {name: f"{name} {stain}".strip() for name, stain in channels.items()}
    choices[""] = "do not read these files"
    channel = choose("Which channel of the cytometry files is the marker?", choices)
    state.put("data", "cytometry", "channel", value=channel or None)


def ask_compensation(state: State, measurements: Measurements) -> bool:
    """Whether anything was asked."""
    offered = any("would apply" in d.summary.treatment for d in measurements.distributions)
    if asked := offered and state.is_new("compensate"):
        question = "The files hold a spillover matrix. Were other dyes used, so that it applies?"
        state.put("data", "cytometry", "compensate", value=confirm(question, default=False))
    return asked


def ask_doubtful_units(state: State, measurements: Measurements) -> bool:
    """Of a unit that nothing states, if the values or the guesser's notes cast doubt on ours."""
    asked, notes = False, "\n".join([*state.notes, *measurements.notes])
    stated = state.options(state.file).units
    for role in (role for role in ("day", *_CULTURE) if role not in stated):
        own = [r for r in measurements.readings if role in ("day", r.observable)]
        peak = max((r.day if role == "day" else r.value for r in own), default=0)
        doubted = not is_plausible(role, peak) or (role == "day" and "may be hours" in notes)
        for draft in state.drafts:
            places = [place for place in draft.places if draft.meanings[place]["is"] == role]
            meanings = [draft.meanings[place] for place in places]
            if not places or any({"unit", "unit_in"} & meaning.keys() for meaning in meanings):
                continue
            header = draft.header(places[0])
            if (doubted or f"{header!r} is read in" in notes) and state.is_new((id(draft), role)):
                ask_unit(
                    meanings, role, [c for place in places for c in draft.cells(place)], header
                )
                asked = True
    return asked


def ask_starts(state: State, measurements: Measurements) -> None:
    """The model needs a day 0 for whatever is measured. One with none at all may follow another."""
    readings = [r for r in measurements.readings if r.observable in (*_CULTURE, "mct1")]
    starts = {(r.experiment, r.observable) for r in readings if r.day == 0}
    for name in measurements.experiments:
        given = (state.overlay.get("experiments") or {}).get(name) or {}
        if given.get("follows") or (starts and name not in dict(starts)):
            continue
        needed = [r.observable for r in readings if r.observable != "mct1" or r.experiment == name]
        for quantity in dict.fromkeys(needed):
            if (name, quantity) not in starts and quantity not in (given.get("initial") or {}):
                state.put("experiments", name, "initial", quantity, value=_start(name, quantity))


def _start(experiment: str, quantity: str) -> float:
    def read(answer: str) -> float:
        value = read_value(answer, quantity, [], None, NumberStyle(None, frozenset(), True))
        if value < 0 or (quantity == "cells" and not value):
            raise ValueError("That is too low.")
        return value

    unit = OBSERVABLES[quantity].unit
    return ask(f"{experiment} has no {quantity} on day 0. What was it, in {unit}?", read)
