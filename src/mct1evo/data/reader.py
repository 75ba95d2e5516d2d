"""Read a measurements file as people save it: rightly, or not at all.

The readings follow from a description of the file's tables, and from nothing else. Where the config
has none, it is guessed first. This is imported whenever the Snakefile is parsed, so it keeps clear
of heavy libraries.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from mct1evo.data.cytometry.channels import marker_named_by
from mct1evo.data.cytometry.samples import with_cytometry
from mct1evo.data.formats.files import read_sheets
from mct1evo.data.formats.sheet import LayoutChangedError, Offer, ReadingError, Sheet
from mct1evo.data.guessing.describing import open_ended, with_headers
from mct1evo.data.guessing.guess import guess_tables
from mct1evo.data.guessing.names import Vocabulary
from mct1evo.data.guessing.second_look import doubt_description, doubt_statistics
from mct1evo.data.late_start import from_first_samples
from mct1evo.data.measurements import Measurements, Reading
from mct1evo.data.plausibility import are_plausible, doubts
from mct1evo.data.tables.convert import convert
from mct1evo.data.tables.description import Description, folded, parse_tables
from mct1evo.data.tables.entries import Entry, samples_of
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.placing import placed
from mct1evo.data.tables.table import Table, check_split_numbers, read_table
from mct1evo.data.tables.values import parse_number
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES, PAPERS_MARKER

_RANKS = {name: rank for rank, name in enumerate(OBSERVABLES)}
_MOST_OFFERS = 4


def read_measurements(path: str | Path, **settings: Any) -> Measurements:
    """Read a workbook or a text table into model units.

    The settings are the config's keys under `data`, and these: `folder`, from which the files in
    `tables` count; `experiment`, which names the experiment of a file that does not; `follows`,
    which says whose day 0 an experiment counts from; `started`, the experiments with a start
    of their own, given which the others may begin a little late; `marker`, the config's name for
    it; and `is_new`, if no study rests on the file yet, so that more may be guessed.
    Any problem raises an InputError that names the place and the cause.
    """
    options = options_of(path, **settings)
    try:
        return _read(options)
    except ReadingError as error:
        # A setting is named only if the file then reads plausibly.
        good = [offer for offer in error.offers[:_MOST_OFFERS] if _helps(offer, options)]
        shown = [_shown(value) for key, value in good if key not in ("dates", "decimal")]
        if shown:
            error.args = (f"{error}, such as {' or '.join(shown)}",)
        raise


def options_of(path: str | Path, **settings: Any) -> Options:
    return Options(
        str(path), **{key: value for key, value in settings.items() if value is not None}
    )


def sheets_of(options: Options, separator: str | None = None) -> list[Sheet]:
    how = separator or Vocabulary(options.headers, options.marker).count
    return read_sheets(
        options.file, options.sheets, options.notes, encoding=options.encoding, separator=how
    )


def _read(options: Options) -> Measurements:
    described, entries = _samples(options)
    cytometry = with_cytometry(convert(entries, options), entries, options)
    if not (readings := cytometry.readings):
        raise options.error("no measurements: no row has both a time and a value")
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
    header = dict(options.headers).get("mct1", "")
    measurements = Measurements(
        tuple(readings),
        {name: own_units[name] for name in present},
        experiments,
        tuple(dict.fromkeys(options.notes)),
        tuple(cytometry.distributions),
        tuple(cytometry.cautions),
        tuple(described),
        channel=cytometry.channel,
        marker=cytometry.marker or marker_named_by(header) or PAPERS_MARKER,
    )
    if options.started is None:
        return measurements
    return from_first_samples(measurements, options.started, options.follows)


def _samples(options: Options) -> tuple[list[Any], list[Entry]]:
    """The description that was followed, and what it gives."""
    if tables := _given_tables(options):
        described = list(map(with_headers, options.tables, tables))
    else:
        sheets = sheets_of(options)
        described = open_ended(guess_tables(sheets, options))
        tables = _tables([(table, sheets) for table in parse_tables(described)], options)
    for table in tables:
        check_split_numbers(table)
        doubt_statistics(table, options)
    return described, samples_of(tables, options)


def _given_tables(options: Options) -> list[Table]:
    """Empty if there is no description, or if `init` wrote it for another file or other hints."""
    if not options.tables:
        return []
    if options.tables_for and (options.columns or options.sheet):
        why = "data.columns or data.sheet is set, so data.tables is not used"
        options.note(options.file, f"its layout is guessed anew: {why}")
        return []
    if options.columns:
        options.note(options.file, "data.columns is not used, as data.tables describes the file")
    try:
        descriptions = parse_tables(options.tables)
    except ValueError as error:
        raise options.error(f"data.tables: {error}") from None
    trial = replace(options, notes=[])
    try:
        tables = _tables(_with_sheets(descriptions, trial), trial)
    except LayoutChangedError:
        if options.tables_for in (None, Path(options.file).name):
            raise
        why = f"its headers do not match data.tables, which describes {options.tables_for}"
        options.note(options.file, f"its layout is guessed, as {why}")
        return []
    options.notes.extend(trial.notes)
    doubt_description(tables, options)
    return tables


def _with_sheets(
    tables: list[Description], options: Options
) -> list[tuple[Description, list[Sheet]]]:
    """Each file is read once."""
    files = [options.file if t.file is None else str(Path(options.folder, t.file)) for t in tables]
    sheets = {}
    for file in dict.fromkeys(files):
        own = [table for table, other in zip(tables, files, strict=True) if other == file]
        only = [table.sheet for table in own if table.sheet]
        chosen = only if len(only) == len(own) else options.sheet and [*options.sheets, *only]
        sheets[file] = sheets_of(replace(options, file=file, sheet=chosen), own[0].separator)
    return [(table, sheets[file]) for table, file in zip(tables, files, strict=True)]


def _tables(described: list[tuple[Description, list[Sheet]]], options: Options) -> list[Table]:
    turned: dict[int, Sheet] = {}
    pairs = []
    for table, sheets in described:
        sheet = _sheet_of(table, sheets)
        if table.turned and id(sheet) not in turned:
            turned[id(sheet)] = sheet.transposed()
        pairs.append((table, turned[id(sheet)] if table.turned else sheet))
    return [read_table(table, sheet, options) for table, sheet in placed(pairs)]


def _sheet_of(table: Description, sheets: list[Sheet]) -> Sheet:
    named = [s for s in sheets if s.name is None or folded(s.name) == folded(table.sheet or s.name)]
    if len(filled := [sheet for sheet in named if sheet.rows] or named) > 1:
        names = ", ".join(repr(sheet.name) for sheet in filled)
        raise LayoutChangedError(
            f"{sheets[0].file}: say in data.tables which `sheet` to read: {names}"
        )
    return filled[0]


def _helps(offer: Offer, options: Options) -> bool:
    key, value = offer
    value = {**getattr(options, key), **value} if isinstance(value, dict) else value
    try:
        changes: dict[str, Any] = {key: value, "notes": []}
        trial = replace(options, **changes)
        return are_plausible(convert(_samples(trial)[1], trial))
    except InputError:
        return False


def _shown(value: Any) -> str:
    if not isinstance(value, dict):
        return repr(value)
    plain = re.compile(r"h|d|min|\w+/\w+")  # units, which need no quotes
    return (
        "{"
        + ", ".join(f"{k}: {v if plain.fullmatch(str(v)) else repr(v)}" for k, v in value.items())
        + "}"
    )


def _stated_units(entries: list[Entry]) -> dict[str, str]:
    stated: dict[str, str] = {}
    for entry in entries:
        number = parse_number(entry.cell)
        for unit in (*entry.table.units(entry.column, entry.row), number and number.unit):
            stated |= {entry.column.name: unit} if unit else {}
        if (time := entry.table.label("day")) and time.unit:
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
