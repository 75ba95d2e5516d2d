"""The header and the keywords of one dataset in an FCS file.

Libraries split the keywords at single delimiters, which fails where a value ends in an escaped one,
where one is empty, or where the delimiter means something in a regular expression.
"""

import re
from contextlib import suppress

HEADER_BYTES = 58
_OFFSETS = ("text_start", "text_stop", "data_start", "data_stop")


def read_keywords(content: bytes, offset: int) -> tuple[dict[str, int], dict[str, str]]:
    """The keywords are in lower case, without the dollar sign. Both are empty if it is damaged."""
    fields = (content[at : at + 8].strip() for at in range(offset + 10, offset + 42, 8))
    try:
        header = {name: int(field or 0) for name, field in zip(_OFFSETS, fields, strict=True)}
    except ValueError:
        return {}, {}
    if not HEADER_BYTES <= header["text_start"] < header["text_stop"] < len(content) - offset:
        return {}, {}
    text = _decoded(content[offset + header["text_start"] : offset + header["text_stop"] + 1])
    keywords = _pairs(text[1:], text[0])
    with suppress(ValueError):  # further keywords, for which the first segment had no room
        start, stop = (int(keywords.get(key) or 0) for key in ("beginstext", "endstext"))
        if 0 < start < stop and (more := _decoded(content[offset + start : offset + stop + 1])):
            mark = text[0] if re.match(r"[\w$]", more) else more[0]  # it may lack the first
            keywords = _pairs(more.removeprefix(mark), mark) | keywords
    return header, keywords


def _decoded(segment: bytes) -> str:
    try:
        return segment.decode()
    except UnicodeDecodeError:
        return segment.decode("latin-1")


def _pairs(text: str, mark: str) -> dict[str, str]:
    """A doubled delimiter is part of a value, but after a keyword it is an empty value."""
    one = re.escape(mark)
    pairs = re.findall(f"([^{one}]++){one}((?:[^{one}]++|{one}{one})*+){one}?", text)
    return {
        key.strip().lower().replace("$", ""): value.replace(2 * mark, mark).strip("\0 ")
        for key, value in pairs
    }
