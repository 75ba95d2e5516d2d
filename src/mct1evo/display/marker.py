"""Our sentences and figures call the marker MCT1. A lab's own marker takes that place."""

import re
from collections.abc import Callable, Iterable

PAPERS_MARKER = "MCT1"


def renaming(marker: str, kept: Iterable[str] = ()) -> Callable[[str], str]:
    """`kept` are the user's own words, such as the names of experiments."""
    # The marker's own name may hold MCT1, and stand in the text already.
    own = sorted({word for word in (*kept, marker) if PAPERS_MARKER in word}, key=len, reverse=True)
    pattern = re.compile("|".join([*map(re.escape, own), rf"\b({PAPERS_MARKER})\b"]))
    return lambda text: pattern.sub(lambda found: marker if found[1] else found[0], text)
