"""Our sentences and figures call the marker MCT1. A lab's own marker takes that place."""

import re
from collections.abc import Callable, Iterable

from mct1evo.model.quantities import PAPERS_MARKER


def renaming(marker: str, kept: Iterable[str] = ()) -> Callable[[str], str]:
    """`kept` are the user's own words, such as the names of experiments."""
    # The marker's own name may hold MCT1, and stand in the text already.
    own = sorted({word for word in (*kept, marker) if PAPERS_MARKER in word}, key=len, reverse=True)
    in_no_path = rf"(?<![/\\])\b({PAPERS_MARKER})\b(?![/\\]|\.\w)"
    pattern = re.compile("|".join([*map(re.escape, own), in_no_path]))
    return lambda text: pattern.sub(lambda found: marker if found[1] else found[0], text)
