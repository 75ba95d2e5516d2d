"""What the words of one header say: a quantity, its unit, a replicate, a day, a statistic."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache

from mct1evo.data.formats.sheet import tidy
from mct1evo.data.tables.description import MEASURED, NAMES
from mct1evo.data.tables.units import MOLAR_MASSES, plain_symbols, unit_factor

LONGEST_HEADER = 200
WELL = re.compile(r"(?i)(?:well[ _]?)?([a-p])(0?[1-9]|1\d|2[0-4])")


class Rank(IntEnum):
    """How sure a name is. Of two columns for one quantity, the surer is read."""

    SETTING = 0  # data.columns gives this very header
    SETTING_STEM = 1  # ...or the header without its unit
    OURS = 2
    USUAL = 3  # what labs call it
    POSSIBLE = 4
    NONE = 5


_SYNONYMS = {
    Rank.OURS: {
        "replicate": "rep",
        "day": "days time timepoint hour hours minutes",
        "cells": "cellcount cellnumber numberofcells",
        "glucose": "glucoseconcentration",
        "lactate": "lactateconcentration",
        "mct1": "meanmct1 mct1mean",
    },
    Rank.USUAL: {
        "experiment": "exp expt condition conditions treatment group",
        "replicate": "replicates repl replica repeat biorep bioreplicate biologicalreplicate",
        "day": "t h hr hrs min eft age duration elapsedtime",
        "cells": "vcd vcc xv viablecells viablecell livecells livecell cellsviable cellslive "
        "viablecelldensity viablecellcount livecellcount viabledensity viablecount",
        "glucose": "glc gluc dglucose cglc",
        "lactate": "lac lact llactate lacticacid clac",
        "mct1": "slc16a1",
        "mct1_variance": "mct1var varmct1 variancemct1",
        "mct1_sd": "mct1std mct1stdev mct1standarddeviation sdmct1",
        "mct1_cv": "cvmct1 mct1%cv",
        "cytometry": "fcs fcsfile cytometryfile",
        "value": "values result concentration conc reading measurement amount",
        "unit": "units uom",
    },
    Rank.POSSIBLE: {
        "experiment": "batch run culture reactor bioreactor vessel",
        "replicate": "flask well dish trial",
        "day": "date datetime timestamp sampled dateandtime elapsed",
        "cells": "tcd totalcells totalcelldensity totalcellcount celldensity cellcounts "
        "cellstotal cellconcentration cellconc cellno count counts",
    },
}
_KNOWN = {
    synonym: (name, rank)
    for rank, names in _SYNONYMS.items()
    for name, synonyms in names.items()
    for synonym in synonyms.split()
} | {name.replace("_", ""): (name, Rank.OURS) for name in NAMES}
_FILLERS = re.compile(
    r"conc|concentrations?|levels?|values?|results?|readings?|measured|obs|data|in|of|the|medium"
    r"|media|supernatant|extracellular|residual|offline|intensity|expression"
)
_TIME_FILLERS = re.compile(
    r"elapsed|culture|cultivation|process|run|batch|incubation|fermentation|sampl(?:e|ing)|point"
    r"|collection|after|post|since|from|seeding|inoculation|start|in|of|time|date|and|#|no"
    r"|dd|mm|yy|yyyy|hh|ss|utc"
)
_GLUED_TIME = re.compile(  # "CultureHours", "minutespostseeding"
    rf"(?:{_TIME_FILLERS.pattern})*?(hours?|hrs?|minutes?|mins?|days?)(?:{_TIME_FILLERS.pattern})*"
)
_TIME_UNIT = re.compile(r"hours?|hrs|hr$|^hp[a-z]$|minutes?|mins?$|seconds|secs?$|weeks?|stunden")
_STATISTICS = {
    "mean": "mean|average|avg|ave|av",
    "spread": "sd|std|stdev|stddev|sem|se|cv|rsd|rcv|err|error|min|max|ci",
    "a median": "median|medfi|mdfi",
    "a geometric mean": "geomean|gmean|gmfi|geomfi|geometric|geo|gm",
}
_TAG = re.compile(
    r"(?:^| )(?:(?:replicate|replica|repeat|repl|rep|flask|well|dish|trial|run|sample|#) ?#? ?"
    r"(\d{1,2}|[a-h]\d{0,2})|[rny] ?(\d{1,2}))(?= |$)",
    re.IGNORECASE,
)
_BARE_TAG = re.compile(r"\d{1,2}|[a-f]", re.IGNORECASE)
_ROMAN = {"I": "1", "II": "2", "III": "3", "IV": "4"}
_DAY = re.compile(
    r"(?<![^\W_])(?:(?:day|d)[ _]?(-?\d+(?:\.\d+)?)|t?(-?\d+(?:\.\d+)?) ?(h|hrs?|hours?|d|days?))"
    r"(?![^\W_])",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"[(\[（{]([^()\[\]（）{}]*)[)\]）}]")
_WORD = re.compile(
    r"x?(?:1 ?[x*] ?)?10 ?(?:\^|\*\*) ?[-+]?\d+|x?[\d.]*\de[-+]?\d+|[^\W_]*l ?\^?-1(?!\d)"
    r"|[^\W_]+(?:\.?\^-?\d)?|[%#]",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Meaning:
    name: str | None = None
    rank: Rank = Rank.NONE
    unit: str = ""  # one that we know for this quantity
    replicate: str = ""
    bare_replicate: bool = False  # "2" or "B", which only its neighbours show to be one
    day: float | None = None
    statistic: str = ""
    rest: tuple[str, ...] = ()  # the words that are none of these
    bracketed: str = ""  # the brackets' text, if it holds some of the rest


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    return re.sub(r"[^\w%#]|_", "", plain_symbols(text).casefold())


def split_unit(header: str) -> tuple[str, str]:
    """The header without its brackets, and their text."""
    stem = tidy(_BRACKETS.sub(" ", header)).strip("_ ") or header
    return stem, " ".join(_BRACKETS.findall(header)).strip()


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning:
    """By the header's own words. With a `rest`, it may be something else: "glucose uptake"."""
    if len(header) > LONGEST_HEADER:
        return Meaning()
    stem = split_unit(header)[0]
    for whole in (key(header), key(stem), re.sub(r"^#|(id|no|nr|number|name|#)$", "", key(stem))):
        name, rank = _KNOWN.get(whole, (None, Rank.NONE))
        if name and name not in (*MEASURED, "day"):
            return Meaning(
                name, rank if whole in (key(header), key(stem).strip("#")) else _less(rank)
            )
    for text in (header, _unglued(header)):
        for wanted in (MEASURED, ("day", "cytometry")):
            if found := _find_name(_words(text), wanted, len(_words(stem))):
                return _named(text, *found)
    for cut in range(1, len(word := key(header))):  # "glucoseuM" and "kcells"
        for own, unit in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
            name, rank = _KNOWN.get(own, ("", Rank.NONE))
            if len(own) > 2 and unit not in ("s", "c", "n", "d") and unit_factor(name, unit):
                return Meaning(name, _less(rank), unit)
    if len(word) < 40 and (glued := _GLUED_TIME.fullmatch(word)):
        return Meaning("day", Rank.POSSIBLE, glued[1])
    return Meaning()


def _less(rank: Rank) -> Rank:
    return max(rank, Rank.USUAL)


def _words(text: str) -> list[str]:
    return _WORD.findall(plain_symbols(text))[:30]


def _unglued(header: str) -> str:
    """As in "GlcConc" and "cells2", but MCT12 is another transporter."""
    digits = r"(?<=[a-zA-Z]{3})(?<![mM][cC][tT])(?<![sS][eE])(?=\d)|(?<=[oO][sS][eE])(?=\d)"
    return re.sub(rf"(?<=[a-z])(?=[A-Z])|(?<=\b[kM])(?=cells)|{digits}", " ", header)


def _find_name(
    words: list[str], wanted: Iterable[str], starts: int
) -> tuple[str, Rank, str] | None:
    for start in range(starts):
        for end in range(min(len(words), start + 4), start, -1):
            name, rank = _KNOWN.get(key("".join(words[start:end])), ("", Rank.NONE))
            if name in wanted:
                return name, rank, r"[\W_]*".join(map(re.escape, words[start:end]))
    return None


def _named(header: str, name: str, rank: Rank, pattern: str) -> Meaning:
    header = plain_symbols(header)
    found = re.search(rf"(?<![^\W_]){pattern}(?![^\W_])", header) or re.search(pattern, header)
    assert found
    brackets = re.sub(r"[^()\[\]]", "", found[0])  # of "MCT1 (variance)"
    others = f"{header[: found.start()]} {brackets}{header[found.end() :]}"
    meaning = qualifiers(others, name)
    # Only a plainly written unit leaves our own name as sure as it is.
    outside = split_unit(f"_{others}")[0].strip("_ ,")
    plain = not _words(outside) or (unit_factor(name, outside) and "_" not in outside)
    if not plain or meaning.replicate or meaning.statistic not in ("", "mean"):
        rank = _less(rank)
    if name == "day" and not meaning.unit and unit_factor(name, found[0]) not in (None, 1):
        meaning = replace(meaning, unit=found[0])
    return replace(meaning, name=name, rank=rank)


@lru_cache(maxsize=4096)
def qualifiers(text: str, name: str) -> Meaning:
    """What a text adds to a quantity that is named elsewhere."""
    text, day = plain_symbols(text[:LONGEST_HEADER]), None
    if name != "day" and (found := _DAY.search(text)):
        day = float(found[1] or found[2]) * (unit_factor("day", found[3] or "d") or 1)
        text = text.replace(found[0], " ", 1)
    words, replicate, statistic = [_ROMAN.get(word, word) for word in _words(text)], "", ""
    if name != "day":
        if tag := _TAG.search(" ".join(words)):
            replicate = (tag[1] or tag[2]).upper()
            words = " ".join(words).replace(tag[0], " ", 1).split()
        for kind, pattern in _STATISTICS.items():
            others = [word for word in words if not re.fullmatch(pattern, word.casefold())]
            statistic, words = kind if others != words else statistic, others
    if words in (["n"], ["N"]) and (name != "cells" or "(" not in text):
        words, statistic = [], "spread"  # the number of replicates, beside their mean and sd
    fillers = _TIME_FILLERS if name == "day" else _FILLERS
    words = [word for word in words if not fillers.fullmatch(word.casefold())]
    unit, rest = _take_unit(words, name)
    bare = next((w for w in rest[-1:] + rest[:1] if _BARE_TAG.fullmatch(w)), "")
    if bare and not replicate and name != "day" and f"/{bare}" not in text:
        rest.remove(bare)
    else:
        bare = ""
    inside = split_unit(text)[1]
    if unit and key(unit) == key(inside):
        unit = inside  # as it was typed
    bracketed = inside if set(rest) & set(_words(inside)) else ""
    tag_name = (replicate or bare).upper()
    return Meaning(None, Rank.NONE, unit, tag_name, bool(bare), day, statistic, (*rest,), bracketed)


def _take_unit(words: list[str], name: str) -> tuple[str, list[str]]:
    """The longest run of words that is a unit, and the other words."""
    for length in range(min(len(words), 6), 0, -1):
        for start in range(len(words) - length, -1, -1):
            unit = " ".join(words[start : start + length])
            if unit_factor(name, unit) and unit.upper() != "C":  # that is a replicate
                return re.sub(r"(?i)(?: per)? (?=[dmuμ]?l$)", "/", unit), words[:start] + words[
                    start + length :
                ]
    return "", words


def meaning_as(header: str, name: str, rank: Rank) -> Meaning:
    """Of a header that data.columns says is this quantity."""
    own = meaning_of(header)
    if name not in (*MEASURED, "day", "cytometry"):
        return Meaning(name, rank)
    if own.name != name:
        own, word = qualifiers(header, name), next(iter(_words(split_unit(header)[0])), "")
        # The first word is their name for it, even if S and N are also units.
        is_letter = len(word) == 1 and word.isalpha() and not own.unit.startswith(f"{word}/")
        if own.rest[:1] == (word,) or (is_letter and word not in "hd"):
            own = qualifiers(
                plain_symbols(header).replace(word, " " + _glued_unit(word, name), 1), name
            )
    if name == "day" and not own.unit and (found := _TIME_UNIT.search(key(header))):
        own = Meaning(unit=found[0] if unit_factor(name, found[0]) else "h")  # hpi, hpt
    elif name == "day" and not own.unit and re.search("[a-z]H$", header):
        own = Meaning(unit="h")
    elif name in MEASURED and not own.unit and _unglued(header) != header:
        own = replace(own, unit=qualifiers(_unglued(header).partition(" ")[2], name).unit)
    return replace(own, name=name, rank=rank)


def _glued_unit(word: str, name: str) -> str:
    """The gL of "SugargL", but not the um of "medium"."""
    endings = (word[cut:] for cut in range(1, len(word) - 1) if not word[cut:].islower())
    glued = name in MOLAR_MASSES and not word.isupper()
    return next((ending for ending in endings if glued and unit_factor(name, ending)), "")


@dataclass(frozen=True)
class Vocabulary:
    """Our names for columns, and the user's from data.columns."""

    mapped: tuple[tuple[str, str], ...]
    marker: str | None = None  # the config's name for it, which reads as MCT1 does

    def interpret(self, header: str) -> Meaning:
        for name, theirs in self.mapped:
            if key(tidy(theirs)) == key(header):
                return meaning_as(header, name, Rank.SETTING)
        for name, theirs in self.mapped:
            wanted = key(re.sub(r"(?<=\S) ?#\d+$", "", tidy(theirs)))
            if wanted in (key(header), key(split_unit(header)[0])):
                return meaning_as(header, name, Rank.SETTING_STEM)
            words = _words(header)
            for end in range(1, len(words)):  # "S" gives "S_g_L" and "S rep 1" too
                if key("".join(words[:end])) == wanted:
                    more = qualifiers(" ".join(words[end:]), name)
                    if not more.rest and more.statistic != "spread" and name in (*MEASURED, "day"):
                        return replace(more, name=name, rank=Rank.SETTING_STEM)
        if self.marker and (words := _words(self.marker)):
            name = r"[\W_]*".join(map(re.escape, words))
            as_ours = re.sub(rf"(?i)(?<![^\W_]){name}(?![^\W_])", "MCT1", plain_symbols(header))
            if as_ours != plain_symbols(header) and (meaning := meaning_of(as_ours)).name:
                return replace(meaning, rank=_less(meaning.rank))  # a column `mct1` goes first
        return meaning_of(header)

    def name_of(self, cell: object) -> str | None:
        """Our name for a cell, if nothing in it speaks against that."""
        if not isinstance(cell, str):
            return None
        meaning = self.interpret(cell)
        unclear = meaning.rest and not meaning.bracketed and meaning.rank > Rank.SETTING_STEM
        return None if unclear else meaning.name

    def count(self, cells: Iterable[object]) -> int:
        """How many cells of a row read as headers."""
        texts = {tidy(cell) for cell in cells if isinstance(cell, str)}
        return sum(bool(self.name_of(t) or _TAG.fullmatch(t) or _DAY.fullmatch(t)) for t in texts)


def misspelt(header: str) -> str | None:
    """The name that a header misses by a letter or so. Glutamate is no slip for glucose."""
    names = {key(name): name for name in ("cell_line", *MEASURED)}
    return next((names[n] for n in difflib.get_close_matches(key(header), names, 1, 0.8)), None)
