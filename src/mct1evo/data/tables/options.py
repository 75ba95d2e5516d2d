"""The settings of one reading of a file, and the notes that it gathers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mct1evo.data.formats.sheet import Offer, ReadingError
from mct1evo.data.tables.description import LABELS, MEASURED, NAMES
from mct1evo.data.tables.units import unit_factor, unknown_unit


@dataclass(frozen=True)
class Options:
    """The keys under `data` in the config, and those that `read_measurements` explains."""

    file: str
    tables: Sequence[Mapping[str, Any]] = ()
    tables_for: str | None = None
    sheet: str | Sequence[str] | None = None
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    start: str | None = None
    cytometry: Mapping[str, Any] = field(default_factory=dict)
    folder: str = "."
    experiment: str = "culture"
    follows: Mapping[str, str] = field(default_factory=dict)
    started: Sequence[str] | None = None
    marker: str | None = None
    is_new: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise self.error(f"data.decimal must be '.' or ',', not {self.decimal!r}")
        if self.dates not in (None, "day-first", "month-first"):
            raise self.error(f"data.dates must be day-first or month-first, not {self.dates!r}")
        for setting, known in (("columns", NAMES), ("units", ("day", *MEASURED))):
            for name in getattr(self, setting):
                if name not in known:
                    raise self.error(f"{name!r} in data.{setting} is not one of {', '.join(known)}")
        for name, theirs in self.columns.items():
            if not isinstance(theirs, str) and name not in LABELS[:3]:
                raise self.error(f"data.columns: {name} takes one header; see data.tables")
        if len({theirs for _, theirs in self.headers}) < len(self.headers):
            raise self.error("data.columns gives one header for two names")
        for name, unit in self.units.items():
            if unit_factor(name, unit) is None:
                raise self.error(f"data.units: {unknown_unit(name, unit)}")

    @property
    def headers(self) -> tuple[tuple[str, str], ...]:
        """Our name and the user's, for each in data.columns."""
        return tuple((name, h) for name, theirs in self.columns.items() for h in _several(theirs))

    @property
    def sheets(self) -> list[str]:
        return _several(self.sheet or ())

    def error(self, cause: str, offers: Sequence[Offer] = ()) -> ReadingError:
        return ReadingError(f"{self.file}: {cause}", offers)

    def note(self, place: str, text: str) -> None:
        self.notes.append(f"{place}: {text}")


def _several(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
