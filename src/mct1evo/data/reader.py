"""Read a measurements file as people save it: rightly, or not at all.

Imported whenever the Snakefile is parsed, so it keeps clear of heavy libraries.
"""

import re
from collections.abc import Mapping
from pathlib import Path

from mct1evo.data.headers import NAMES, SURE_HEADER, Vocabulary
from mct1evo.data.labels import read_samples
from mct1evo.data.measurements import Measurements, Reading
from mct1evo.data.sheet import MAX_FILE_BYTES, Sheet
from mct1evo.data.table import Table, find_table
from mct1evo.data.text_file import read_text
from mct1evo.data.values import CellError, NumberStyle, read_value
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES

_ZIP_SIGNATURE = b"PK\x03\x04"
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_RANKS = {name: rank for rank, name in enumerate(OBSERVABLES)}


def read_measurements(
    path: str | Path,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Measurements:
    """Read an xlsx, CSV or TSV file into model units.

    The options are the config keys under `data`; `columns` maps our names to the file's headers.
    Any problem raises an InputError that names the place and the cause.
    """
    file, vocabulary = str(path), Vocabulary(columns or {})
    _check_options(file, vocabulary.mapped, decimal)
    content = _read_bytes(file)
    notes: list[str] = []
    if content.startswith(_ZIP_SIGNATURE):
        from mct1evo.data.workbook import read_workbook  # openpyxl is slow to import

        sheets = read_workbook(file, content, sheet, notes)
    else:
        sheets = [read_text(file, content, encoding, vocabulary.count, notes)]
    chosen, header = _choose_sheet(file, sheets, vocabulary, notes)
    table = find_table(chosen, header, vocabulary, notes)
    readings, experiments = _read_table(table, decimal)
    readings.sort(key=_order)
    if not readings:
        raise chosen.error("no measurements below this header", header)
    units = {column.name: column.unit for column in table.measured}
    units |= {name: quantity.unit for name, quantity in OBSERVABLES.items()}
    present = sorted({reading.observable for reading in readings}, key=_observable_order)
    return Measurements(
        tuple(readings), {name: units[name] for name in present}, experiments, tuple(notes)
    )


def _check_options(file: str, columns: Mapping[str, str], decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f"{file}: data.decimal must be '.' or ',', not {decimal!r}")
    for name in columns:
        if name not in NAMES:
            raise InputError(f"{file}: {name!r} in data.columns is not one of {', '.join(NAMES)}")
    if len(set(columns.values())) < len(columns):
        raise InputError(f"{file}: data.columns gives one header for two names")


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


def _choose_sheet(
    file: str, sheets: list[Sheet], vocabulary: Vocabulary, notes: list[str]
) -> tuple[Sheet, int]:
    """The one sheet with data, and its header row."""
    # Failing a sure header, a poor one lets the message say which column is missing.
    for at_least in range(SURE_HEADER, 0, -1):
        found = [(s, row) for s in sheets if (row := vocabulary.find_header(s, at_least))]
        if found:
            break
    else:
        raise InputError(
            f"{sheets[0].place() if len(sheets) == 1 else file}: no header row with experiment, "
            "replicate and day; if your columns have other names, give them in data.columns"
        )
    found = [(sheet, row) for sheet, row in found if row < max(sheet.rows)] or found[:1]
    if len(found) > 1 and at_least == SURE_HEADER:
        names = ", ".join(repr(sheet.name) for sheet, _ in found)
        raise InputError(f"{file}: the sheets {names} each look like data; set data.sheet to one")
    for sheet in sheets:
        if sheet is not found[0][0] and str(sheet.name).casefold() != "source":
            notes.append(f"{sheet.place()}: passed over, as it holds no table of samples")
    return found[0]


def _read_table(table: Table, decimal: str | None) -> tuple[list[Reading], dict[str, str]]:
    sheet, numeric = table.sheet, (table.labels["day"], *table.measured)
    cells = (cell for column in numeric for _, cell in table.cells(column))
    style = NumberStyle.of(cells, decimal, sheet.delimiter)
    values = []
    for column in table.measured:
        for row, cell in table.cells(column):
            try:
                values.append((row, column, read_value(cell, column, style)))
            except CellError as error:
                raise sheet.error(str(error), row, column.index) from None
    samples = read_samples(table, style)
    readings = []
    for row, column, value in values:
        line, experiment, day, replicate = samples[row]
        place = sheet.place(row, column.index)
        readings.append(Reading(line, experiment, column.name, day, replicate, value, place))
    experiments: dict[str, str] = {}
    for row in sorted({row for row, _, _ in values}):
        experiments.setdefault(samples[row][1], sheet.place(row, table.labels["experiment"].index))
    return readings, experiments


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
