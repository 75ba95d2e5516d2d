"""The units that a header or a cell may give, as factors to model units."""

import re
import unicodedata
from functools import lru_cache

MOLAR_MASSES = {"glucose": 180.156, "lactate": 90.08}  # g/mol; lactate as lactic acid

_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
# Labs write 10e6 and E6 for 10^6.
_SCALE = re.compile(
    r"(?<!\d)[x*]? ?(?:(?:1 ?[x*] ?)?10 ?(?:\^|\*\*) ?"
    r"|(?:1|10|1\.0+)e\+?|(?<![a-wyz])e\+?(?=0?[3-9]))"
    r"(\d\d?)(?!\d)|(?<!\d)[x*]? ?1((?:[,.' ]?000)+)(?!\d)"
)
_SCALE_WORDS = re.compile(
    r"(?<![^\W_])x? ?1?(?:(thousands?|thous|k)|millions?|mio|mln|m)(?=\b|v?c)(?: of)?"
)
_SPELT_OUT = {"milli": "m", "micro": "u", "nano": "n", "deci": "d", "molar": "m", "moles?": "mol"}
_SPELT_OUT |= {"grams?": "g", "lit(?:er|re)s?": "l", "μ": "u", "per": "", r"(?<=l) ?\^?-1": ""}
_UNIT_WORD = re.compile(
    r"[kmunpf]?(?:g|mol|eq|m|i?u)?[dcmu]?l|[kmunpf]?(?:g|mol|eq|m|iu)|pp[mbt]|oz|lb|gal|pct|%"
    r"|percent|per|cm\^?[23]|[wv]v|wt|od\d*|log\d*|ln|fold|brix|x?\d+(?:[e^].*)?|x"
    r"|x?\d*k|e\d+|(?:thou|mill|bill|hundred)\w*|mil|mio|mln|bn|lakhs?"
    r"|\w*(?:mol|gram|lit(?:er|re))\w*"
)
_LITRES = {"l": 1, "dm3": 1, "dl": 0.1, "100ml": 0.1, "ml": 1e-3, "ul": 1e-6}
_PREFIXES = {"": 1, "m": 1e-3, "u": 1e-6, "n": 1e-9}


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


def _concentrations(molar_mass: float) -> dict[str, float]:
    factors = _spellings({"mml": 1, "mg%": 10 / molar_mass, "gpl": 1000 / molar_mass})
    for prefix, size in _PREFIXES.items():
        factors[f"{prefix}m"] = 1000 * size
        for volume, litres in _LITRES.items():
            factors[f"{prefix}mol{volume}"] = 1000 * size / litres
            factors[f"{prefix}g{volume}"] = 1000 * size / litres / molar_mass
    return factors


_COUNTS = ("", "cells", "cell", "c", "vc", "viablecells", "count", "counts", "number", "n", "#")
_VESSELS = dict.fromkeys(("", "well", "flask", "dish", "plate"), 1.0)
_DENSITIES = {"ml": 1.0, "l": 1e-3, "ul": 1e3, "cm2": 1.0}
_FLUORESCENCE = _spellings({"au arbitraryunits mfi rfu fluorescence mean": 1})
# Keys have no separators, because headers spell g/l as g_L, g.L-1, gL and "g per l".
_FACTORS = {
    "day": _spellings(
        {"wk week weeks": 7, "d day days": 1, "h hr hrs hour hours": 1 / 24}
        | {"tage jours": 1, "stunden heures horas": 1 / 24}
        | {"min mins minute minutes": 1 / 1440, "s sec secs second seconds": 1 / 86400}
    ),
    "cells": {n + per: f for n in _COUNTS for per, f in (_VESSELS | _DENSITIES).items() if n + per},
    "glucose": _concentrations(MOLAR_MASSES["glucose"]),
    "lactate": _concentrations(MOLAR_MASSES["lactate"]),
    "mct1": _FLUORESCENCE,
    "mct1_sd": _FLUORESCENCE,
    "mct1_cv": _spellings({"% percent pct": 1, "fraction": 100}),
    "mct1_variance": _spellings({"au au2 mfi2": 1}),
}
_SCALED = ("cells", "mct1", "mct1_sd", "mct1_variance")
_ADVICE = {
    "day": "days, hours or minutes",
    "cells": "a count or cells/ml, with a factor such as x10^6 if needed",
    **dict.fromkeys(MOLAR_MASSES, "mM, mmol/l, µM, M, g/l, mg/dl, mg/l or mg/ml"),
    **dict.fromkeys(("mct1", "mct1_sd"), "a.u., with a factor such as x10^3 if needed"),
    "mct1_cv": "% or fraction",
    "mct1_variance": "a.u.^2, with a factor such as x10^6 if needed",
}
_CONCENTRATIONS = ("mM", "g/l", "mg/dl", "µM", "mg/l", "M")
USUAL_UNITS = dict.fromkeys(MOLAR_MASSES, _CONCENTRATIONS) | {
    "day": ("h", "d", "min", "s", "weeks"),
    "cells": ("cells", "10^3", "10^4", "10^5", "10^6"),
}


@lru_cache(maxsize=4096)
def unit_factor(quantity: str, unit: str) -> float | None:
    """What turns a value in this unit into model units; None if the unit is unknown."""
    unit = re.sub(r"^in ", "", plain_symbols(unit).casefold().replace("_", " "))
    scale = None
    if quantity in _SCALED:
        if found := _SCALE.search(unit):
            scale = 10.0 ** (int(found[1]) if found[1] else found[2].count("0"))
        elif found := _SCALE_WORDS.search(unit):
            scale = 1e3 if found[1] else 1e6
        if found:
            unit = unit.replace(found[0], "", 1)
    if not (key := _key(unit)):
        return scale
    factor = _FACTORS.get(quantity, {}).get(key)
    return None if factor is None else (scale or 1.0) * factor


def _key(unit: str) -> str:
    for spelling, symbol in _SPELT_OUT.items():
        unit = re.sub(spelling, symbol, unit) if unit != "percent" else unit
    return re.sub(r"[\s/.,;*^()\[\]]|-(?!\d)", "", unit)


def density_of(unit: str) -> str | None:
    """What a known unit of cells is counted in, if it is a density."""
    key = _key(plain_symbols(unit).casefold())
    return "1 cm²" if "cm2" in key else "1 ml" if re.search(r"(?<!l)l(?![ali])", key) else None


def looks_like_unit(word: str) -> bool:
    """Whether a word is part of some unit, known to us or not."""
    return bool(_UNIT_WORD.fullmatch(plain_symbols(word).casefold().replace("μ", "u")))


def unknown_unit(quantity: str, unit: str) -> str:
    return f"unknown unit {unit[:60]!r} for {quantity}; use {_ADVICE.get(quantity, 'none')}"


def plain_symbols(text: str) -> str:
    """Typographic signs as typed on a keyboard. Unicode's own folding would turn 10⁶ into 106."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
    return text.translate(str.maketrans("×·⋅−–—’", "x**---'"))
