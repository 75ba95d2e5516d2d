"""The settings of one reading of a file, and the notes that it gathers."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mct1evo.data.guessing.names import MEASURED, NAMES, Vocabulary
from mct1evo.data.tables.units import unit_factor, unknown_unit
from mct1evo.model.errors import InputError


@dataclass(frozen=True)
class Options:
    file: str
    columns: Mapping[str, str]
    units: Mapping[str, str]
    decimal: str | None
    dates: str | None
    start: str | None
    experiment: str
    follows: Mapping[str, str]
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
        if len(set(self.columns.values())) < len(self.columns):
            raise self.error("data.columns gives one header for two names")
        for name, unit in self.units.items():
            if unit_factor(name, unit) is None:
                raise self.error(f"data.units: {unknown_unit(name, unit)}")

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary(self.columns)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.file}: {cause}")

    def note(self, place: str, text: str) -> None:
        if (note := f"{place}: {text}") not in self.notes:
            self.notes.append(note)


def columns_setting(name: str, header: str) -> str:
    """The setting that names a column, with an example."""
    return f"data.columns, such as {{{name}: {header[:60]!r}}}"
