"""The entries of data.tables, checked. A mistake is a ValueError that says where it is."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from mct1evo.data.formats.sheet import MAX_ROWS, column_number, tidy
from mct1evo.data.tables.templates import pattern_of
from mct1evo.data.tables.units import unit_factor, unknown_unit
from mct1evo.model.quantities import OBSERVABLES

LABELS = ("cell_line", "experiment", "replicate", "day")
SPREADS = ("mct1_sd", "mct1_cv")  # read as mct1_variance
MEASURED = (*OBSERVABLES, *SPREADS)
NAMES = (*LABELS, *MEASURED, "cytometry", "variable", "value", "unit")
VALUES = (*MEASURED, "cytometry", "other", "value")  # the roles of columns that give readings
ROLES = (*LABELS, "clock", "variable", *VALUES)
OPEN = "?"  # what a draft leaves to its reader

Entry = dict[str, Any]  # as the config holds it

_TABLE_KEYS = ("file", "sheet", "separator", "rows", "columns", "headers", "without", *LABELS)
_NAME_KEYS = ("is", "unit", "name", *LABELS)
_COLUMN_KEYS = (*_NAME_KEYS, "unit_in", "names", "skip")


@dataclass(frozen=True)
class Meaning:
    """Of a column, or of one name in its cells."""

    role: str  # one of ROLES, or a template
    unit: str = ""
    name: str = ""  # of an `other` quantity
    labels: Mapping[str, str] = field(default_factory=dict)
    unit_in: int | None = None
    names: Mapping[str, "Meaning"] = field(default_factory=dict)  # by `folded` text
    skip: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Description:
    """Of one table. On its side, rows are the file's columns, and columns its rows."""

    file: str | None
    sheet: str | None
    separator: str | None
    turned: bool
    first: int
    last: int | None
    without: frozenset[int]
    columns: dict[int, Meaning]
    labels: Mapping[str, str]
    headers: dict[tuple[int, int], str]  # by row and column

    @property
    def top(self) -> int:
        return min([self.first, *(row for row, _ in self.headers)])

    def moved(self, rows: int) -> "Description":
        return replace(
            self,
            first=self.first + rows,
            last=self.last and self.last + rows,
            without=frozenset(row + rows for row in self.without),
            headers={(row + rows, index): text for (row, index), text in self.headers.items()},
        )


def folded(text: str) -> str:
    return tidy(text).casefold()


def parse_tables(entries: Sequence[Any]) -> list[Description]:
    tables = []
    for number, entry in enumerate(entries, 1):
        with _within(f"table {number}"):
            tables.append(_table(entry))
    return tables


def positions(key: object, lettered: bool) -> list[int]:
    """Of "B", "B-D" or "B,E-F"; or of the same in numbers."""
    found: list[int] = []
    for part in str(key).split(","):
        first, last = (
            _position(end, lettered) for end in (re.split("[-:–]", part, maxsplit=1) * 2)[:2]
        )
        if last < first:
            raise ValueError(f"{part.strip()} runs backwards")
        found += range(first, last + 1)
    return found


def cell_at(name: object, turned: bool) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([A-Z]{1,3})([1-9]\d*)", str(name))):
        raise ValueError(f"headers: {name!r:.40} is not a cell, such as B1")
    row, index = int(found[2]), column_number(found[1])
    return (index, row) if turned else (row, index)


def _position(text: object, lettered: bool) -> int:
    word = str(text).strip().upper()
    if lettered and re.fullmatch("[A-Z]{1,3}", word):
        return column_number(word)
    if not lettered and word.isdecimal() and 0 < int(word) <= 20 * MAX_ROWS:
        return int(word)
    kind = "a column's letter, such as B" if lettered else "a row's number, counted from 1"
    raise ValueError(f"{text!r:.40} is not {kind}")


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def _one_of(word: object, known: Sequence[str], kind: str) -> None:
    if word not in known:
        close = get_close_matches(str(word), known, n=1)
        hint = f"did you mean {close[0]}?" if close else f"known: {', '.join(known)}"
        raise ValueError(f"unknown {kind} {word!r:.40} ({hint})")


def _given(entry: Any, keys: Sequence[str] | None = None) -> Entry:
    if not isinstance(entry, Mapping):
        raise ValueError(f"expected lines of `key: value`, not {entry!r:.40}")
    for key in entry if keys else ():
        _one_of(key, keys or (), "key")
    return {key: value for key, value in entry.items() if value is not None}


def _text(value: Any) -> str:
    if isinstance(value, Mapping | list):
        raise ValueError(f"expected one word or number, not {value!r:.40}; put braces in quotes")
    if value == OPEN:
        raise ValueError(f"replace the {OPEN} of the draft, or remove its line")
    return tidy(str(value))


def _list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _table(entry: Any) -> Description:
    entry = _given(entry, _TABLE_KEYS)
    turned = isinstance(entry.get("rows"), Mapping)
    along, across = ("columns", "rows") if turned else ("rows", "columns")
    if len(ends := _list(entry.get(along))) != 2 or not isinstance(entry.get(across), Mapping):
        raise ValueError(
            "give `rows: [first, last]` and what each of its `columns` is; "
            "or for a table on its side, `columns: [first, last]` and what each of its `rows` is"
        )
    with _within(along):
        first, last = _position(ends[0], turned), ends[1] and _position(ends[1], turned)
        if last and last < first:
            raise ValueError("the last comes before the first")
    columns: dict[int, Meaning] = {}
    for key, given in _given(entry[across]).items():
        with _within(f"{across[:-1]} {key}"):
            if columns.keys() & (indices := positions(key, not turned)):
                raise ValueError("it is described twice")
            columns |= zip(indices, _meanings(given, len(indices), turned), strict=True)
    headers = {
        cell_at(cell, turned): tidy(str(text))
        for cell, text in _given(entry.get("headers", {})).items()
    }
    if len(separator := str(entry.get("separator", ","))) != 1 or separator in '"\r\n':
        raise ValueError('the separator must be one character, such as ";" or "\\t"')
    table = Description(
        file=str(entry["file"]) if "file" in entry else None,
        sheet=str(entry["sheet"]) if "sheet" in entry else None,
        separator=separator if "separator" in entry else None,
        turned=turned,
        first=first,
        last=last or None,
        without=frozenset(_position(row, turned) for row in _list(entry.get("without", []))),
        columns=columns,
        labels={name: _text(entry[name]) for name in LABELS if name in entry},
        headers=headers,
    )
    _check_roles(Counter(meaning.role for meaning in columns.values()))
    return table


def _check_roles(roles: Counter[str]) -> None:
    for role in ("day", "clock", "variable"):
        if roles[role] > 1:
            raise ValueError(f"only one column can be `{role}`")
    if bool(roles["value"]) != bool(roles["variable"]):
        raise ValueError("`value` goes with `variable`, the column that names what was measured")


def _meanings(entry: Any, count: int, turned: bool) -> Iterator[Meaning]:
    """A label may be a list, with one for each column. Those that stay alike are replicates."""
    entry = _given({"is": entry} if isinstance(entry, str) else entry, _COLUMN_KEYS)
    lists = {name: entry[name] for name in LABELS if isinstance(entry.get(name), list)}
    for name, values in lists.items():
        if len(values) != count:
            raise ValueError(f"{name} lists {len(values)} for its {count}")
    each = [_meaning(entry | {k: v[n] for k, v in lists.items()}, turned) for n in range(count)]
    totals, seen = Counter(str(meaning.labels) for meaning in each), Counter[str]()
    for meaning in each:
        seen[labels := str(meaning.labels)] += 1
        if totals[labels] > 1 and meaning.role in VALUES:
            tag = f"{meaning.labels.get('replicate', '')}-{seen[labels]}".removeprefix("-")
            meaning = replace(meaning, labels={**meaning.labels, "replicate": tag})
        yield meaning


def _meaning(entry: Entry, turned: bool, own_role: str = "") -> Meaning:
    role, unit = _text(entry.get("is", own_role)), _text(entry.get("unit", ""))
    if not role:
        raise ValueError("say what it `is`, such as {is: cells}")
    if "{" in role:
        pattern_of(role)
    else:
        _one_of(role, ROLES, "role")
    quantity = "day" if "{day}" in role else role
    if unit and role not in ("other", "value") and unit_factor(quantity, unit) is None:
        raise ValueError(unknown_unit(quantity, unit))
    labels = {name: _text(entry[name]) for name in LABELS if name in entry}
    if labels and not own_role and role not in VALUES:
        raise ValueError(f"only a column of values takes the label {next(iter(labels))}")
    names = {}
    for text, named in _given(entry.get("names", {})).items():
        with _within(f"names: {text}"):
            long = role in ("variable", "value")
            named = named if isinstance(named, Mapping) else {"is" if long else role: named}
            names[folded(str(text))] = _meaning(_given(named, _NAME_KEYS), turned, role)
            if long:
                _one_of(names[folded(str(text))].role, VALUES[:-1], "quantity")
    return Meaning(
        role,
        unit,
        _text(entry.get("name", "")),
        labels,
        _position(entry["unit_in"], not turned) if "unit_in" in entry else None,
        names,
        frozenset(folded(str(text)) for text in _list(entry.get("skip", []))),
    )
