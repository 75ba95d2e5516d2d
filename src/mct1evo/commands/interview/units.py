"""The question for a unit."""

from mct1evo.commands.interview.asking import ask, choose
from mct1evo.commands.interview.showing import WORDS, rough
from mct1evo.data.formats.sheet import Cell
from mct1evo.data.guessing.names import Rank, meaning_as
from mct1evo.data.plausibility import is_plausible
from mct1evo.data.tables.description import Entry
from mct1evo.data.tables.units import USUAL_UNITS, unit_factor, unknown_unit
from mct1evo.data.tables.values import is_plain_number, parse_number

_OURS = {"day": "days", "cells": "cells", "glucose": "mM", "lactate": "mM"}


def ask_unit(meanings: list[Entry], role: str, cells: list[Cell], header: str) -> None:
    """Each choice shows what it makes of the highest value. Those that are implausible say so."""
    for meaning in meanings:
        meaning.pop("unit", None)
    numbers = [number for cell in cells if is_plain_number(cell) and (number := parse_number(cell))]
    stated = meaning_as(header, role, Rank.SETTING).unit
    units = [*filter(None, [stated]), *USUAL_UNITS.get(role, ())]
    if not (numbers and units):
        return
    peak = max(min(number.by_mark.values()) for number in numbers)
    values = {unit: peak * (unit_factor(role, unit) or 1) for unit in units}
    likely = [unit for unit in units if is_plausible(role, values[unit])]
    choices = {
        unit: f"{unit:<7} that is {rough(value)} {_OURS.get(role, '')}"
        + " (unlikely)" * (unit not in likely)
        for unit, value in values.items()
    }

    def known(answer: str) -> str:
        if unit_factor(role, answer) is None:
            raise ValueError(unknown_unit(role, answer))
        return answer

    question = f"The {WORDS[role]} goes up to {peak:,.10g}. In which unit?"
    unit = choose(question, choices | {"": "another"}, stated if stated in likely else None)
    unit = unit or ask("Its unit:", known)
    for meaning in meanings:
        meaning["unit"] = unit
