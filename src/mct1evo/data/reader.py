"""Read a measurements file as people save it: rightly, or not at all.

It finds the tables (layout, headers, columns, twins, table), reshapes them to a list of cells
(labels, times, reshape) and converts those to model units (convert). It is imported whenever the
Snakefile is parsed, so it keeps clear of heavy libraries.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mct1evo.data.cytometry.samples import with_cytometry
from mct1evo.data.formats.sheet import MAX_FILE_BYTES, MAX_HEADER_ROW, Sheet
from mct1evo.data.formats.text import read_text
from mct1evo.data.guessing.headers import Column, read_columns
from mct1evo.data.guessing.layout import Region, find_regions
from mct1evo.data.guessing.names import MEASURED, Rank
from mct1evo.data.late_start import from_first_samples
from mct1evo.data.measurements import Measurements, Reading
from mct1evo.data.plausibility import doubts
from mct1evo.data.tables.convert import convert
from mct1evo.data.tables.entries import Entry, reshape
from mct1evo.data.tables.options import Options, columns_setting
from mct1evo.data.tables.table import Table, find_table
from mct1evo.data.tables.values import NumberStyle, parse_number
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_RANKS = {name: rank for rank, name in enumerate(OBSERVABLES)}


def read_measurements(
    path: str | Path,
    *,
    sheet: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    start: str | None = None,
    cytometry: Mapping[str, Any] | None = None,
    experiment: str = "culture",
    follows: Mapping[str, str] | None = None,
    started: Sequence[str] | None = None,
) -> Measurements:
    """Read an xlsx, CSV or TSV file into model units.

    The options are the config keys under `data`, but for `experiment`, which names the experiment
    of a file that does not, and `follows`, which says whose day 0 an experiment's dates count from.
    With `started`, the experiments that have a start of their own, others may begin a little late.
    Any problem raises an InputError that names the place and the cause.
    """
    options = Options(
        str(path), columns or {}, units or {}, decimal, dates, start, experiment, follows or {}
    )
    sheets = _read_sheets(
        options, [sheet] if isinstance(sheet, str) else [*(sheet or ())], encoding
    )
    tables = _find_tables(sheets, options)
    styles = [_number_style(table, decimal) for table in tables]
    entries = reshape(tables, styles, options)
    readings = convert(entries, dict(zip(map(id, tables), styles, strict=True)), options)
    readings, distributions = with_cytometry(readings, entries, cytometry or {}, options)
    if not readings:
        raise tables[0].sheet.error("no measurements below this header", tables[0].region.header)
    readings.sort(key=_order)
    for place, warning in doubts(readings, _stated_units(entries) | {**options.units}):
        options.note(place, warning)

    own_units = {entry.column.name: entry.column.unit for entry in entries}
    own_units |= {name: quantity.unit for name, quantity in OBSERVABLES.items()}
    present = sorted({reading.observable for reading in readings}, key=_observable_order)
    experiments: dict[str, str] = {}
    for entry in sorted(entries, key=lambda entry: entry.row):
        if entry.experiment not in experiments:
            experiments[entry.experiment] = entry.place_of("experiment")
    measurements = Measurements(
        tuple(readings),
        {name: own_units[name] for name in present},
        experiments,
        tuple(options.notes),
        tuple(distributions),
    )
    if started is None:
        return measurements
    return from_first_samples(measurements, started, options.follows)


def _read_sheets(options: Options, only: list[str], encoding: str | None) -> list[Sheet]:
    content = _read_bytes(options.file)
    if content.startswith(_ZIP_SIGNATURE):
        from mct1evo.data.formats.xlsx import read_workbook  # openpyxl is slow to import

        return read_workbook(options.file, content, only, options.notes)
    return [read_text(options.file, content, encoding, options.vocabulary.count, options.notes)]


def _read_bytes(file: str) -> bytes:
    try:
        if Path(file).is_dir():
            raise InputError(f"{file}: a folder, not a file")
        with Path(file).open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{file}: larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB")
    if not content.strip():
        raise InputError(f"{file}: the file is empty")
    if content.startswith(_OLD_OFFICE_SIGNATURE):
        raise InputError(
            f"{file}: an old .xls or a password-protected workbook; save it as plain .xlsx or CSV"
        )
    return content


def _find_tables(sheets: list[Sheet], options: Options) -> list[Table]:
    vocabulary = options.vocabulary
    regions = find_regions(sheets, vocabulary)
    if not regions:
        raise _no_table(sheets, options)
    found = [(region, read_columns(region, vocabulary)) for region in regions]
    measuring = [pair for pair in found if any(map(_is_measured, pair[1]))]
    # A table with all our labels is the data, and the others beside it are working notes.
    tidy = [pair for pair in measuring or found if pair[0].is_tidy(vocabulary)]
    kept = tidy or measuring
    given = {c.name for _, columns in kept or found for c in columns if c.rank <= Rank.SETTING_STEM}
    for name, theirs in options.columns.items():
        if name not in given | {"variable", "value"}:
            region = (kept or found)[0][0]
            cause = f"no column {theirs!r}, which data.columns gives for {name}"
            raise region.sheet.error(cause, region.header)
    tables = [find_table(region, columns, options) for region, columns in kept]
    if not tidy and not any(_is_measured(column) for table in tables for column in table.measured):
        raise _no_observable(*(kept or found)[0])
    for sheet in sheets:
        unread = all(table.sheet.name != sheet.name for table in tables)
        if unread and str(sheet.name).casefold() != "source":
            other = any(region.sheet is sheet for region, _ in measuring)
            why = "the table on another is fuller" if other else "it holds no table of samples"
            options.note(sheet.place(), f"passed over, as {why}")
    for region in regions:
        if any(t.sheet is region.sheet for t in tables) and all(
            t.region is not region for t in tables
        ):
            options.note(
                region.sheet.place(region.header), "passed over the table that starts here"
            )
    return tables


def _is_measured(column: Column) -> bool:
    return column.known and column.name in (*MEASURED, "cytometry")


def _no_table(sheets: list[Sheet], options: Options) -> InputError:
    """Says what the likeliest header lacks."""
    vocabulary = options.vocabulary
    rows = [(sheet, row) for sheet in sheets for row in sorted(sheet.rows)[:MAX_HEADER_ROW]]
    best = max(rows, key=lambda at: vocabulary.count(at[0].rows[at[1]].values()), default=None)
    if best is None or not vocabulary.count(best[0].rows[best[1]].values()):
        return InputError(
            f"{sheets[0].place() if len(sheets) == 1 else options.file}: no header row with a time "
            "and an observable; give your headers in data.columns, such as {day: T, cells: N}"
        )
    sheet, row = best
    cells = list(sheet.rows[row].values())
    if "day" in map(vocabulary.name_of, cells):
        return sheet.error("no measurements below this header with a time or a full date", row)
    if "day" in options.columns:
        return sheet.error(
            f"no column {options.columns['day']!r}, which data.columns gives for day", row
        )
    if len(cells) > 2 and all(map(parse_number, cells[1:])):
        cause = "no column 'day'; if the times run along a row, start it with 'day' or 'time (h)'"
        return sheet.error(f"{cause}, or give its first cell in {columns_setting('day', 'T')}", row)
    example = next((str(cell) for cell in cells if not vocabulary.name_of(cell)), "Time")
    return sheet.error(
        f"no column 'day'; add it, or give its header in {columns_setting('day', example)}", row
    )


def _no_observable(region: Region, columns: list[Column]) -> InputError:
    example = next((column.own for column in columns if not column.known), "N")
    return region.sheet.error(
        f"no column of {', '.join(OBSERVABLES)}; give your header, or the title of a table of "
        f"replicates, in {columns_setting('cells', example)}",
        region.header,
    )


def _number_style(table: Table, decimal: str | None) -> NumberStyle:
    """Further columns show the decimal mark only if the model's own do not."""
    columns = [*filter(None, [table.labels.get("day")]), *table.measured]
    for chosen in ([column for column in columns if column.known], columns):
        cells = (cell for column in chosen for _, cell in table.cells(column))
        if (style := NumberStyle.of(cells, decimal, table.sheet.delimiter)).seen:
            break
    return style


def _stated_units(entries: list[Entry]) -> dict[str, str]:
    stated: dict[str, str] = {}
    for entry in entries:
        number = parse_number(entry.cell)
        for unit in (*entry.table.units(entry.column, entry.row), number and number.unit):
            stated |= {entry.column.name: unit} if unit else {}
        if (time := entry.table.labels.get("day")) and time.unit:
            stated["day"] = time.unit
    return stated


def _observable_order(name: str) -> tuple[int, str]:
    return _RANKS.get(name, len(_RANKS)), name


def _order(reading: Reading) -> tuple[object, ...]:
    natural = re.sub(r"\d+", lambda digits: digits[0].zfill(20), reading.replicate)  # 2 before 10
    observable = _observable_order(reading.observable)
    return (
        reading.cell_line,
        reading.experiment,
        observable,
        reading.day,
        natural,
        reading.replicate,
    )
