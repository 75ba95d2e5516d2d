"""What the labels of a file's channels say: which can be the marker, and what it is called."""

import re
from collections.abc import Mapping

from mct1evo.model.quantities import PAPERS_MARKER

_LONGEST_NAME = 40  # as for `marker` in the config


def _terms(pattern: str) -> re.Pattern[str]:
    """Match whole words only, so that PE is not found in PECAM1."""
    return re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])", re.IGNORECASE)


_NM = r"[-_ ]?[3-8]\d\d"  # a wavelength, which B220 is not
_LASER = r"(?:[bvry]|uv|yg|ir|n?uv|[bvry]l)"
_DYES = _terms(
    r"fitc|tritc|(?:r-?)?pe|apc(?:-?h7)?|percp|ecd|pc\d|(?:pe|apc|percp)?cy\d+(?:[-._]5)?|dapi|pi|"
    r"7-?aad|hoechst(?: ?\d+)?|amcyan|cfse|(?:texas|tx) ?red|p[bo]|kr?o|"
    r"(?:pacific|pac|krome) ?(?:blue|orange)|"
    r"vio(?:blue|green|bright)|brilliant|horizon|super ?bright|spark|starbright|"
    r"(?:alexa(?: ?fluor)?|e?fluor|dylight|atto|dazzle|fire|vio|qdot|novafluor|cfluor)"
    rf"(?:{_NM})?|(?:af?|ax|ef|cf|b[bv]|buv|r[bry]|sb[bv]?|pb|ko|qd){_NM}"
)
_PROTEINS = _terms(
    r"(?:d2|[emst]|sf|tag|turbo|cop)?[bcgry]fp\d*|irfp\d*|ds-?red\d?|zs(?:green|yellow)\d?|"
    r"(?:m|td|d)?(?:cherry|citrine|venus|tomato|scarlet|cerulean|turquoise|kate|ruby|emerald)\d?|"
    r"m(?:neon(?:green)?|orange|plum|apple)\d?"
)
_INSTRUMENT = _terms(
    rf"(?:fj)?comp|(?:fl|pmt|ch|chan|channel|detector|parameter)[-_ ]?(?:\d+|[a-z])?(?:log|lin)?|"
    rf"[bvry]l\d+|{_LASER}{_NM}|{_LASER}\d\d?(?=[-_.][ahw]$)|[3-8]\d\d(?:[/_]\d\d)?(?: ?nm)?|"
    r"[fsb]sc|[fs]s|red|green|blue|violet|yellow|orange|grn|yel|nir|far|h?log|h?lin|int|integral|"
    r"area|height|width|peak|[gm]?mfi|(?:mean|median|integrated)?intensity|(?:raw)?intden|mean|"
    r"median|average|avg|geo(?:metric)?(?:mean)?|total|sum|raw|signal|values?|levels?|expression|"
    r"fluo\w*|marker|stain|anti|cells?|nuclei|cytoplasm|gr[ae]y|a\.?u|rfu|live|singlets"
)
_PULSE = re.compile(r"(?<!HLA)[-_.]([AHW])$", re.IGNORECASE)
# Alone, these are detectors. After a name they belong to it, as in Annexin V and Cyclin B1.
_NO_NAME = re.compile(rf"(?:(?:{_LASER}\d\d?|uv|yg|[a-z]|p\d|\d+)(?:[\W_]+|$))*", re.IGNORECASE)
_NO_FLUORESCENCE = re.compile(
    r"(?:[fsb]sc|[fs]s|v-?ssc|(?:forward|side).?scatter|hdr|event|sample|file|object|image)"
    r"(?![a-z])|.*time(?![a-z])|(?:pulse.?)?width$|(?:|#|id|cell.?(?:id)?|index|label|[xyz]|area|"
    r"perimeter|diameter|well|frame|(?:object|image)number)$",
    re.IGNORECASE,
)


def marker_named_by(*labels: str) -> str:
    """Return the marker that the first telling label names, or "" if they name none.

    "CD44 FITC-A" names CD44. A fluorescent protein is the marker only where no label names an
    antigen or a dye: "GFP/FITC-A" is what an instrument calls a filter.
    """
    for label in labels:
        if re.search(r"(?i)(?<![^\W_])mct-?1(?!\d)", label):
            return PAPERS_MARKER
        rest = label.replace("™", "").replace("®", "").strip()
        for terms in (_DYES, _PROTEINS, _INSTRUMENT):
            rest = terms.sub("|", rest)
        for part in re.split(r"[|:;,()<>\[\]#]", _PULSE.sub("", rest)):
            name = part.strip(" -_./")
            if not _NO_NAME.fullmatch(name) and len(name) <= _LONGEST_NAME:
                return name
    for label in labels:
        proteins = _PROTEINS.findall(label)
        if proteins or _DYES.search(label):
            return proteins[0] if len(proteins) == 1 and not _DYES.search(label) else ""
    return ""


def marker_of(channel: str, stains: Mapping[str, str]) -> str:
    """Return the marker that a channel names. `stains` are a file's, by their detectors."""
    for name, stain in stains.items():
        if channel.strip().casefold() in (name.casefold(), stain.casefold()):
            return marker_named_by(stain, name)
    return marker_named_by(channel)


def only_channel(stains: Mapping[str, str], marker: str | None) -> str | None:
    """Return the one channel that can be the marker's, if there is just one.

    It is the only one of fluorescence, or the only one that is labelled with the marker's name.
    """
    names = [
        name
        for name in stains
        if not _NO_FLUORESCENCE.match(name) and _PULSE.sub("-A", name) not in {*stains} - {name}
    ]
    if len(names) > 1:
        wanted = (marker or PAPERS_MARKER).casefold()
        names = [name for name in names if marker_of(name, stains).casefold() == wanted]
    return names[0] if len(names) == 1 else None
