"""The units that a header or a cell may give, as factors to model units."""

import re
import unicodedata

MOLAR_MASSES = {"glucose": 180.156, "lactate": 90.08}  # g/mol; lactate as lactic acid

_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SCALE = re.compile(r"[x*]?(?:(?:1[x*])?10(?:\^|\*\*)|1e\+?)(\d\d?)|[x*]?1((?:[,.']?000)+)")
_SCALE_WORDS = re.compile(r"x?(thousand|million)s?(?:of)?")


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


def _concentrations(molar_mass: float) -> dict[str, float]:
    molar = {"mm mmol/l umol/ml": 1, "um umol/l nmol/ml": 1e-3, "nm nmol/l": 1e-6, "m mol/l": 1e3}
    milligrams_per_litre = {"g/l mg/ml": 1000, "mg/dl": 10, "mg/l ug/ml": 1}
    return _spellings(molar | {unit: mg / molar_mass for unit, mg in milligrams_per_litre.items()})


_FACTORS = {
    "day": _spellings(
        {"week weeks": 7, "d day days": 1}
        | {"h hr hrs hour hours": 1 / 24, "min mins minute minutes": 1 / 1440}
    ),
    "cells": _spellings({"cells cell count counts number n # cells/well /well perwell": 1}),
    "glucose": _concentrations(MOLAR_MASSES["glucose"]),
    "lactate": _concentrations(MOLAR_MASSES["lactate"]),
    "mct1": _spellings({"au arbitraryunits mfi rfu fluorescence mean": 1}),
    "mct1_variance": _spellings({"au au^2 au2 mfi^2": 1}),
}
_ADVICE = {
    "day": "days, hours or minutes",
    "cells": "a count (not a density such as cells/ml), with a factor such as x10^6 if needed",
    **dict.fromkeys(MOLAR_MASSES, "mM, mmol/l, µM, M, g/l, mg/dl, mg/l or mg/ml"),
    "mct1": "a.u., with a factor such as x10^3 if needed",
    "mct1_variance": "a.u.^2, with a factor such as x10^6 if needed",
}


def unit_factor(quantity: str, unit: str) -> float | None:
    """What turns a value in this unit into model units; None if the unit is unknown."""
    unit = re.sub(r"^in |[\s_]", "", plain_symbols(unit).casefold()).replace("μ", "u")
    scale = 1.0
    if quantity != "day" and quantity not in MOLAR_MASSES:
        if found := _SCALE.search(unit):
            scale = 10.0 ** (int(found[1]) if found[1] else found[2].count("0"))
        elif found := _SCALE_WORDS.search(unit):
            scale = 1e3 if found[1] == "thousand" else 1e6
        if found:
            unit = unit.replace(found[0], "", 1).strip(",;")
            if not unit:
                return scale
    unit = re.sub(r"\*?(ml|dl|l)\^?-1$", r"/\1", unit.replace(".", ""))
    factor = _FACTORS[quantity].get(unit)
    return None if factor is None else scale * factor


def unknown_unit(quantity: str, unit: str) -> str:
    return f"unknown unit {unit[:60]!r} for {quantity}; use {_ADVICE[quantity]}"


def plain_symbols(text: str) -> str:
    """Typographic signs as typed on a keyboard. Unicode's own folding would turn 10⁶ into 106."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
    return text.translate(str.maketrans("×·⋅−–—’", "x**---'"))
