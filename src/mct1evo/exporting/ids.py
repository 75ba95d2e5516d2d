"""Users' names as identifiers that SBML and PEtab accept."""

import re
import unicodedata
from collections.abc import Iterable


def safe_ids(kind: str, names: Iterable[str]) -> dict[str, str]:
    """A distinct id for each name. The prefix keeps it apart from words such as `time`."""
    ids: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKD", name)
        candidate = stem = "_".join([kind, *re.findall(r"[A-Za-z0-9]+", plain)])
        count = 1
        while candidate in ids.values():
            count += 1
            candidate = f"{stem}_{count}"
        ids[name] = candidate
    return ids


def label(kind: str, name: str) -> str:
    """The name as one printable line. With the prefix, no spreadsheet takes it for a formula."""
    return f"{kind} {printable(name)}"


def printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)
