"""Labels inside a sample's name: "{experiment}_d{day}_{replicate}" splits ctrl_d3_1."""

import re
from functools import cache

_FIELDS = {
    "cell_line": ".+?",
    "experiment": ".+",  # it takes the words that are left over
    "replicate": ".+?",
    "day": r"(?:day ?|d)?-?\d(?:[\d.,:/-]*?\d)??(?: ?[a-z]+?)??",
    "": ".*?",
}
MOST_FIELDS, _LONGEST_NAME = 8, 120


@cache
def pattern_of(template: str) -> tuple[re.Pattern[str], list[str]]:
    """And the label of each of its groups."""
    parts = re.split(r"\{([^{}]*)\}", template)
    texts, fields = parts[::2], parts[1::2]
    if not (0 < len(fields) <= MOST_FIELDS and {*fields} <= {*_FIELDS}) or "{" in "".join(texts):
        known = ", ".join(f"{{{name}}}" for name in _FIELDS)
        raise ValueError(f"a sample's name is made of text and up to {MOST_FIELDS} of {known}")
    if fields.count("day") > 1:
        raise ValueError("a sample's name can hold only one {day}")
    pattern = re.escape(texts[0])
    for number, (name, text) in enumerate(zip(fields, texts[1:], strict=True), 1):
        # With nothing between two labels, the digits are the second's: ctrl12.
        glued = not text and number < len(fields) and name != "day"
        pattern += (r"(.*[^\d.])" if glued else f"({_FIELDS[name]})") + re.escape(text)
    return re.compile(pattern, re.IGNORECASE), fields


def split_name(template: str, name: str) -> dict[str, str] | None:
    """None if the name does not fit. The parts of one label are joined by a space."""
    pattern, fields = pattern_of(template)
    if len(name) > _LONGEST_NAME or not (found := pattern.fullmatch(name)):
        return None
    labels: dict[str, str] = {}
    for label, part in zip(fields, found.groups(), strict=True):
        if label:
            labels[label] = f"{labels.get(label, '')} {part}".strip()
    return labels
