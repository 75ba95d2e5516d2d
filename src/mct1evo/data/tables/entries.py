"""From tables of any shape to one list of cells, each with the sample that it belongs to."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import combinations
from typing import Any

from mct1evo.data.formats.sheet import Cell, quote
from mct1evo.data.guessing.headers import Column
from mct1evo.data.guessing.names import key, qualifiers
from mct1evo.data.tables.labels import read_labels
from mct1evo.data.tables.options import Options, columns_setting
from mct1evo.data.tables.table import REMARKS, Table
from mct1evo.data.tables.times import Culture, Time, date_order, read_times, starts
from mct1evo.data.tables.values import NumberStyle, rounded
from mct1evo.model.errors import InputError

UNNAMED_CELL_LINE = "unnamed"
_NO_CULTURES = REMARKS | {"operator", "user", "analyst", "initials", "date", "time", "status"}
_NO_EXPERIMENT = re.compile(
    r"(?i)^(sheet|tabelle|feuil)|raw|copy|summary|normali|\(\d\)$|old|backup"
)


@dataclass(frozen=True)
class Entry:
    table: Table
    column: Column
    row: int
    cell: Cell
    cell_line: str
    experiment: str
    replicate: str
    time: Time

    @property
    def place(self) -> str:
        return self.table.sheet.place(self.row, self.column.index)

    def place_of(self, label: str) -> str:
        """Where a label is given; failing that, the cell's own place."""
        return self.table.sheet.place(self.row, self.table.labels.get(label, self.column).index)

    @property
    def day(self) -> float:
        assert isinstance(self.time, float)
        return self.time

    @property
    def culture(self) -> Culture:
        return self.cell_line, self.experiment, self.replicate


def reshape(tables: list[Table], styles: list[NumberStyle], options: Options) -> list[Entry]:
    """Each entry's time is in days, from day 0 on, and no two share a sample and a quantity."""
    order = date_order(tables, options)
    parts = [
        _entries(table, read_times(table, order, style, options), options)
        for table, style in zip(tables, styles, strict=True)
    ]
    parts = [_from_day_zero(part, options) for part in parts]
    entries = _fill_names(_join(list(filter(None, parts)), options), options)
    return _distinct(_from_day_zero(_in_days(entries, options), options), options)


def _entries(table: Table, times: dict[int, Time], options: Options) -> list[Entry]:
    labels, entries = read_labels(table, times), []
    for column in table.measured:
        for row, cell in table.cells(column):
            own = labels.get(row)
            if own is None or (time := own.get("day", column.day)) is None:
                place = table.sheet.place(table.region.header, column.index)
                options.note(place, f"passed over values of {quote(column.header)} with no sample")
                continue
            replicate = "-".join(filter(None, [own.get("replicate"), column.replicate]))
            experiment = own.get("experiment", column.group)
            line = own.get("cell_line", "")
            entries.append(Entry(table, column, row, cell, line, experiment, replicate, time))
    _check_hidden_label(table, entries, options)
    return entries if "replicate" in table.labels else _number_repeats(table, entries, options)


def _repeats(entries: list[Entry]) -> list[list[Entry]]:
    """The entries of the model's quantities that nothing tells apart."""
    groups: dict[object, list[Entry]] = {}
    for entry in entries:
        if entry.column.known:
            groups.setdefault((entry.culture, entry.time, entry.column.name), []).append(entry)
    return [group for group in groups.values() if len(group) > 1]


def _check_hidden_label(table: Table, entries: list[Entry], options: Options) -> None:
    """A column that we do not know may tell cultures apart, which must then not be pooled."""
    if {"experiment", "replicate"} <= table.labels.keys():
        return
    repeats, rows = _repeats(entries), {e.row: e for e in entries if e.column.known}
    for column in (*table.unused, *(c for c in table.measured if not c.known)):
        values = {row: cell for row, cell in table.cells(column) if row in rows}
        if key(column.name) in _NO_CULTURES or column.rows or len(values) < len(rows):
            continue
        series: dict[object, dict[Cell, list[Time]]] = {}
        for row, cell in values.items():
            series.setdefault(rows[row].culture[:2], {}).setdefault(cell, []).append(rows[row].time)
        parallel = any(_run_in_parallel(list(times.values())) for times in series.values())
        differs = any(len({values[entry.row] for entry in group}) > 1 for group in repeats)
        is_text = column in table.unused
        if not ((parallel and (is_text or differs)) or (is_text and differs)):
            continue
        place = table.sheet.place(table.region.header, column.index)
        label = "replicate" if "experiment" in table.labels else "experiment"
        setting = columns_setting(label, column.own)
        other = "" if label == "replicate" else f" or {{replicate: {column.own[:60]!r}}}"
        if "replicate" in table.labels and not repeats:
            options.note(
                place,
                f"rows that differ in {quote(column.own)} are pooled; if they are different "
                f"experiments, set {setting}",
            )
        elif differs or not {key(str(cell)) for cell in values.values()} <= {"yes", "no", "y", "n"}:
            raise InputError(
                f"{place}: {quote(column.own)} seems to tell cultures apart; "
                f"say how in {setting}{other}"
            )


def _run_in_parallel(series: list[list[Any]]) -> bool:
    """Whether each is a time course, and two of them overlap."""
    courses = [(min(times), max(times)) for times in series if len(set(times)) > 1]
    pairs = combinations(courses[:50], 2)
    return len(courses) == len(series) and any(a[0] < b[1] and b[0] < a[1] for a, b in pairs)


def _number_repeats(table: Table, entries: list[Entry], options: Options) -> list[Entry]:
    """With no column for them, rows of one time are replicates, in their order."""
    repeats = _repeats(entries)
    points = {(e.culture, e.time, e.column.name) for e in entries if e.column.known}
    rare = 2 * len(repeats) < len(points)  # as are the samples before and after a feed
    for first, *_, last in repeats:
        if rare or first.replicate or any(first.row < row < last.row for row in table.headings):
            raise InputError(
                f"{last.place_of('day')}: this time is also at {first.place_of('day')}, "
                "and nothing says which culture each is; add a column 'experiment' or 'replicate'"
            )
    if not repeats:
        return entries
    options.note(
        repeats[0][1].place_of("day"),
        "there is no replicate column, so rows of one time are read as replicates 1, 2, ...",
    )
    counts, numbers = Counter[object](), dict[int, int]()
    for entry in sorted(entries, key=lambda entry: entry.row):
        if entry.row not in numbers:
            counts[sample := (entry.culture, entry.time, entry.column.rows)] += 1
            numbers[entry.row] = counts[sample]
    return [replace(entry, replicate=str(numbers[entry.row])) for entry in entries]


def _join(parts: list[list[Entry]], options: Options) -> list[Entry]:
    """Tables add observables or experiments to each other. If not, their titles must differ."""
    held = [{(*e.culture[:2], e.column.name) for e in part if e.column.known} for part in parts]
    overlapping = [n for n, own in enumerate(held) if any(own & h for h in held if h is not own)]
    titles = [parts[n][0].table.region.titles for n in overlapping]
    if overlapping:
        names = next(
            (t for t in ([t[0] for t in titles], [t[-1] for t in titles]) if len(set(t)) == len(t)),
            [],
        )
        tags = [qualifiers(name, "cells") for name in names]
        alike = len(overlapping) == len(parts) and all(own == held[0] for own in held)
        labelled = any(entry.experiment for part in parts for entry in part)
        if alike and tags and all(tag.replicate and not tag.rest for tag in tags):
            kind = "replicates"
            parts = [
                [
                    replace(e, replicate="-".join(filter(None, [tag.replicate, e.replicate])))
                    for e in part
                ]
                for tag, part in zip(tags, parts, strict=True)
            ]
        elif alike and names and not labelled and not any(map(_NO_EXPERIMENT.search, names)):
            kind = "experiments"
            parts = [
                [replace(e, experiment=name) for e in part]
                for name, part in zip(names, parts, strict=True)
            ]
        else:
            raise _rival_tables([parts[n][0].table for n in overlapping], options)
        options.note(options.file, f"the tables {', '.join(map(repr, names))} are read as {kind}")
    elif len(parts) > 1:
        options.note(options.file, f"{len(parts)} tables are read together")
    return [entry for part in parts for entry in part]


def _rival_tables(tables: list[Table], options: Options) -> InputError:
    sheets = list(dict.fromkeys(table.sheet.name for table in tables))
    if len(sheets) > 1:
        names = ", ".join(map(repr, sheets))
        return options.error(
            f"the sheets {names} each look like data; set data.sheet to one, such as {sheets[0]!r}"
        )
    region = tables[1].region
    cause = "a second table of the same quantities; give each a title or an experiment column"
    return region.sheet.error(cause, region.header, min(region.cells(region.header)))


def _fill_names(entries: list[Entry], options: Options) -> list[Entry]:
    """A table with no column for a label takes the only name that the others give, or a default."""
    defaults = {"cell_line": UNNAMED_CELL_LINE, "experiment": options.experiment}
    for label, default in defaults.items():
        given = {getattr(entry, label) for entry in entries} - {""}
        if lacking := next((entry for entry in entries if not getattr(entry, label)), None):
            place = lacking.table.sheet.place(lacking.table.region.header)
            if len(given) > 1:
                raise InputError(
                    f"{place}: no column {label!r}, though other tables name several; add it"
                )
            name = given.pop() if given else default
            if label == "experiment":
                options.note(place, f"there is no experiment column, so all is read as {name!r}")
            entries = [e if getattr(e, label) else replace(e, **{label: name}) for e in entries]  # type: ignore[arg-type]
    if entries and not any(entry.replicate for entry in entries):
        options.note(options.file, "there is no replicate column, so all is read as replicate 1")
    return [entry if entry.replicate else replace(entry, replicate="1") for entry in entries]


def _in_days(entries: list[Entry], options: Options) -> list[Entry]:
    dates: dict[Culture, list[datetime]] = {}
    for entry in entries:
        if isinstance(entry.time, datetime):
            dates.setdefault(entry.culture, []).append(entry.time)
    if not dates:
        return entries
    if options.start is None and any(isinstance(entry.time, float) for entry in entries):
        raise options.error(
            "some tables have dates and others days; set data.start, such as '2031-03-24'"
        )
    zero = starts(dates, options)
    return [
        replace(e, time=rounded((e.time - zero[e.culture]) / timedelta(days=1)))
        if isinstance(e.time, datetime)
        else e
        for e in entries
    ]


def _from_day_zero(entries: list[Entry], options: Options) -> list[Entry]:
    kept, started = [], set()
    for entry in sorted(entries, key=lambda entry: entry.row):
        if isinstance(entry.time, datetime) or entry.time >= 0:
            kept.append(entry)
            started |= {entry.culture} if entry.time == 0 else set()
        elif entry.culture in started and any(other.time == -entry.time for other in entries):
            # A seeding row comes first. Among later days, the sign is a slip.
            raise InputError(f"{entry.place_of('day')}: day cannot be negative after day 0")
        else:
            place = entry.table.sheet.place(entry.row)
            options.note(place, f"passed over, as day {entry.time:g} is before day 0")
    return kept


def _distinct(entries: list[Entry], options: Options) -> list[Entry]:
    seen: dict[object, Entry] = {}
    for entry in entries:
        first = seen.setdefault((entry.culture, entry.time, entry.column.name), entry)
        if first is not entry and entry.column.known:
            raise InputError(
                f"{entry.place_of('replicate')}: duplicate sample: {entry.experiment}, day "
                f"{entry.time:g}, replicate {entry.replicate} is also at "
                f"{first.place_of('replicate')}"
            )
        if first.cell != entry.cell:
            options.note(
                options.file,
                f"only the first {quote(entry.column.name)} of each sample is kept",
            )
    return list(seen.values())
