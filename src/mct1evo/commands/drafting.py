"""The draft description that `mct1evo init` prints where it cannot ask."""

import json
from pathlib import Path

from mct1evo.data.formats.sheet import as_text
from mct1evo.data.guessing.describing import open_ended
from mct1evo.data.guessing.draft import drafts_of
from mct1evo.data.reader import options_of, sheets_of
from mct1evo.data.tables.description import OPEN, ROLES, Entry
from mct1evo.model.errors import InputError
from mct1evo.study.starting import first_options
from mct1evo.study.yaml_text import tables_text

_PREFACE = f"""\
# A draft. Replace each {OPEN} or remove its line, and check the rest. A column can be:
#   {", ".join(ROLES)}
# Give it a unit, and labels for all its values: {{is: cells, unit: 10^3, experiment: control}}
data:"""


def draft_text(file: Path, overlay: Entry) -> str:
    """Empty if the overlay describes the file already, or if the file holds no table."""
    try:
        options = options_of(file, **first_options(overlay))
        drafts = [] if options.tables else drafts_of(sheets_of(options), options)
    except InputError:
        return ""
    remarks = {
        (number, place): json.dumps([draft.header(place), *map(as_text, draft.cells(place)[:3])])[
            1:-1
        ][:100]
        for number, draft in enumerate(drafts)
        for place in draft.meanings
    }
    lines = tables_text(open_ended([(draft.entry, draft.sheet) for draft in drafts]), remarks)
    return "\n  ".join([_PREFACE, *lines]) + "\n" if drafts else ""
