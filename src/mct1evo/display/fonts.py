"""Matplotlib's own font, in a form that is quick to embed in a PDF.

To embed a font as TrueType, matplotlib cuts it down to the glyphs in use. Most of that time goes to
the OpenType layout tables, which a figure's labels do not need: the kerning has a table of its own.
"""

import dataclasses
import io
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib as mpl
from fontTools.ttLib import TTFont
from matplotlib.font_manager import fontManager

_FILES = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf")
_LAYOUT_TABLES = ("GSUB", "GPOS", "GDEF", "MATH")


@cache
def prefer_lean_fonts() -> None:
    """Put copies without those tables first in matplotlib's list, if its cache can be written."""
    own = {Path(mpl.get_data_path(), "fonts", "ttf", name) for name in _FILES}
    for entry in [entry for entry in fontManager.ttflist if Path(entry.fname) in own]:
        with suppress(OSError):
            copy = _lean_copy(Path(entry.fname))
            fontManager.ttflist.insert(0, dataclasses.replace(entry, fname=str(copy)))


def _lean_copy(source: Path) -> Path:
    lean = io.BytesIO()
    with TTFont(source, recalcBBoxes=False, recalcTimestamp=False) as font:
        for table in filter(font.has_key, _LAYOUT_TABLES):
            del font[table]
        font.save(lean)
    copy = Path(mpl.get_cachedir(), f"mct1evo-{mpl.__version__}-{source.name}")
    if not (copy.exists() and copy.read_bytes() == lean.getvalue()):
        unfinished = copy.with_suffix(f".{uuid.uuid4().hex}")  # another worker may read the copy
        try:
            unfinished.write_bytes(lean.getvalue())
            unfinished.replace(copy)
        finally:
            unfinished.unlink(missing_ok=True)
    return copy
