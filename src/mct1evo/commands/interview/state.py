"""What has been settled so far."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mct1evo.data.formats.sheet import Sheet
from mct1evo.data.guessing.describing import axes, open_ended
from mct1evo.data.guessing.draft import Draft
from mct1evo.data.reader import options_of
from mct1evo.data.tables.description import OPEN, Entry
from mct1evo.data.tables.options import Options
from mct1evo.study.loading import merged
from mct1evo.study.starting import first_options


@dataclass
class State:
    file: Path
    overlay: Entry
    sheets: list[Sheet] = field(default_factory=list)
    drafts: list[Draft] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # the guesser's
    asked: set[object] = field(default_factory=set)

    def is_new(self, topic: object) -> bool:
        """True once for each, so that no question comes back."""
        new = topic not in self.asked
        self.asked.add(topic)
        return new

    def options(self, file: str | Path) -> Options:
        options = options_of(file, **first_options(self.overlay))
        return options if Path(file) == self.file else replace(options, sheet=None, columns={})

    def put(self, *keys: str, value: Any) -> None:
        for key in reversed(keys):
            value = {key: value}
        self.overlay = merged(self.overlay, value)

    def settings(self) -> Entry:
        """The overlay, with the description in place of the hints."""
        tables = []
        for draft in self.drafts:
            used = {k: m for k, m in draft.meanings.items() if m["is"] not in ("", OPEN)}
            entry: Entry = {} if Path(draft.sheet.file) == self.file else {"file": draft.sheet.file}
            entry |= draft.entry | {axes(draft.sheet.turned)[1]: used}
            entry["headers"] = entry.pop("headers")  # last, as the least telling
            tables.append((entry, draft.sheet))
        described = {"tables": open_ended(tables), "columns": None, "sheet": None}
        return merged(self.overlay, {"data": described})
