"""From tables of any shape to one list of cells, each with the sample that it belongs to."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from mct1evo.data.formats.sheet import Cell, ReadingError, quote
from mct1evo.data.measurements import UNNAMED_CELL_LINE
from mct1evo.data.tables.labels import joined, read_labels
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.table import Column, Table
from mct1evo.data.tables.times import Culture, Time, date_order, given_time, read_times, starts
from mct1evo.data.tables.values import NumberStyle, rounded


@dataclass(frozen=True)
class Entry:
    table: Table
    style: NumberStyle
    column: Column
    row: int
    cell: Cell
    cell_line: str
    experiment: str
    replicate: str
    time: Time

    @property
    def place(self) -> str:
        return self.place_of("")

    def place_of(self, label: str) -> str:
        """Where a label is given; failing that, the cell's own place."""
        return self.table.sheet.place(self.row, (self.table.label(label) or self.column).index)

    def error(self, cause: str, label: str = "") -> ReadingError:
        index = (self.table.label(label) or self.column).index
        return self.table.sheet.error(cause, self.row, index)

    @property
    def day(self) -> float:
        assert isinstance(self.time, float)
        return self.time

    @property
    def culture(self) -> Culture:
        return self.cell_line, self.experiment, self.replicate


def samples_of(tables: list[Table], options: Options) -> list[Entry]:
    """Each entry's time is in days, from day 0 on, and no two share a sample and a quantity."""
    entries = []
    for table, part in zip(tables, entries_by_table(tables, options), strict=True):
        part = _from_day_zero(_number_repeats(table, part, options), options)
        if labels := table.description.labels:
            part = [replace(e, **joined(labels, vars(e))) for e in part]
        entries += part
    entries = _in_days(_fill_names(entries, options), options)
    return _distinct(_from_day_zero(entries, options), options)


def entries_by_table(tables: list[Table], options: Options) -> list[list[Entry]]:
    """With only the labels that their rows and columns give."""
    order = date_order(tables, options)
    return [_entries(table, order, options) for table in tables]


def _number_style(table: Table, decimal: str | None) -> NumberStyle:
    """Further columns show the decimal mark only if the model's own do not."""
    columns = [*table.labels.get("day", ()), *table.measured]
    for chosen in ([column for column in columns if column.known], columns):
        cells = (cell for column in chosen for cell in column.cells.values())
        if (style := NumberStyle.of(cells, decimal, table.sheet.delimiter)).seen:
            break
    return style


def _entries(table: Table, order: str, options: Options) -> list[Entry]:
    style, entries = _number_style(table, options.decimal), []
    labels = read_labels(table, read_times(table, order, style, options))
    for column in table.measured:
        time, lost = given_time(table, column), False
        for row, cell in column.cells.items():
            if (own := labels.get(row)) is None or (when := own.get("day", time)) is None:
                lost = True
                continue
            names = joined(own, column.labels)
            entries.append(Entry(table, style, column, row, cell, **names, time=when))
        if lost:
            place = table.sheet.place(table.header, column.index)
            options.note(
                place, f"passed over values of {quote(column.name)} with no sample or time"
            )
    return entries


def repeats_in(entries: list[Entry]) -> list[list[Entry]]:
    """The entries of the model's quantities that nothing tells apart."""
    groups: dict[object, list[Entry]] = {}
    for entry in entries:
        if entry.column.known:
            groups.setdefault((entry.culture, entry.time, entry.column.name), []).append(entry)
    return [group for group in groups.values() if len(group) > 1]


def _number_repeats(table: Table, every: list[Entry], options: Options) -> list[Entry]:
    """Where no column names them, rows of one time are replicates, in their order."""
    entries = [entry for entry in every if not (entry.replicate and "replicate" in table.labels)]
    repeats = repeats_in(entries)
    points = {(e.culture, e.time, e.column.name) for e in entries if e.column.known}
    rare = 2 * len(repeats) < len(points)  # as are the samples before and after a feed
    for first, *_, last in repeats:
        if rare or first.replicate or any(first.row < row < last.row for row in table.headings):
            other = first.place if first.row == last.row else first.place_of("day")
            raise last.error(
                f"this time is also at {other}, and nothing says which culture each is; "
                "add a column 'experiment' or 'replicate'",
                "" if first.row == last.row else "day",
            )
    if not repeats:
        return every
    options.note(
        repeats[0][1].place_of("day"),
        "no replicate is named, so rows of one time are read as replicates 1, 2, ...",
    )
    counts, numbers = Counter[object](), dict[int, int]()
    for entry in sorted(entries, key=lambda entry: entry.row):
        if entry.row not in numbers:
            variable = entry.column.header * entry.column.long
            counts[sample := (entry.culture, entry.time, variable)] += 1
            numbers[entry.row] = counts[sample]
    return [replace(e, replicate=str(numbers[e.row])) if e.row in numbers else e for e in every]


def _fill_names(entries: list[Entry], options: Options) -> list[Entry]:
    """A table with no column for a label takes the only name that the others give, or a default."""
    defaults = {"cell_line": UNNAMED_CELL_LINE, "experiment": options.experiment}
    for label, default in defaults.items():
        given = {getattr(entry, label) for entry in entries} - {""}
        if lacking := next((entry for entry in entries if not getattr(entry, label)), None):
            place = lacking.table.sheet.place(lacking.table.header)
            if len(given) > 1:
                raise ReadingError(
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
            "some tables have dates and others days; set data.start to the date of day 0"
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
            raise entry.error("day cannot be negative after day 0", "day")
        else:
            place = entry.table.sheet.place(entry.row)
            options.note(place, f"passed over, as day {entry.time:g} is before day 0")
    return kept


def _distinct(entries: list[Entry], options: Options) -> list[Entry]:
    seen: dict[object, Entry] = {}
    for entry in entries:
        first = seen.setdefault((entry.culture, entry.time, entry.column.name), entry)
        if first is not entry and entry.column.known:
            raise entry.error(
                f"duplicate sample: {entry.experiment}, day {entry.time:g}, replicate "
                f"{entry.replicate} is also at {first.place_of('replicate')}",
                "replicate",
            )
        if first.cell != entry.cell:
            options.note(
                options.file,
                f"only the first {quote(entry.column.name)} of each sample is kept",
            )
    return list(seen.values())
