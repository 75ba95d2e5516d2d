"""The description of a file's tables, where their headers leave nothing open."""

import re
from dataclasses import dataclass, replace

from mct1evo.data.formats.sheet import MAX_HEADER_ROW, ReadingError, Sheet, Unusable, quote
from mct1evo.data.guessing import checks
from mct1evo.data.guessing.alike_columns import header_place
from mct1evo.data.guessing.columns import choose_columns
from mct1evo.data.guessing.describing import as_in_file, describe
from mct1evo.data.guessing.headers import Column, read_columns
from mct1evo.data.guessing.layout import Region, find_regions
from mct1evo.data.guessing.names import Rank, Vocabulary, key, qualifiers
from mct1evo.data.tables.description import MEASURED, Entry, parse_tables
from mct1evo.data.tables.entries import entries_by_table
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.table import Table, read_table
from mct1evo.data.tables.values import is_plain_number, parse_number
from mct1evo.model.quantities import OBSERVABLES

_NO_EXPERIMENT = re.compile(
    r"(?i)^(sheet|tabelle|feuil)|raw|copy|summary|normali|\(\d\)$|old|backup"
)
_WAY_OUT = "name your headers in data.columns, or describe the table in data.tables"


@dataclass(frozen=True)
class _Guess:
    region: Region
    entry: Entry
    table: Table
    unknown: dict[Column, bool]  # and whether each is of text


def guess_tables(sheets: list[Sheet], options: Options) -> list[tuple[Entry, Sheet]]:
    """Each with its sheet, which is on its side if the table is."""
    vocabulary = Vocabulary(options.headers, options.marker)
    if not (regions := find_regions(sheets, vocabulary)):
        raise _no_table(sheets, vocabulary, options)
    found = [(region, read_columns(region, vocabulary)) for region in regions]
    measuring = [pair for pair in found if any(map(_is_measured, pair[1]))]
    # A table with all our labels is the data, and the others beside it are working notes.
    tidy = [pair for pair in measuring or found if pair[0].is_tidy(vocabulary)]
    kept = tidy or measuring
    _check_settings_apply(kept or found, options)
    guesses = [_guess(*pair, sheets, len(regions) > 1, options) for pair in kept]
    if not tidy and not any(c.known for guess in guesses for c in guess.table.measured):
        region = (kept or found)[0][0]
        raise region.sheet.error(
            f"no column of {', '.join(OBSERVABLES)}; {_WAY_OUT}", region.header
        )
    _note_the_rest(sheets, regions, [r for r, _ in kept], [r for r, _ in measuring], options)
    _compare(guesses, options)
    return [(guess.entry, guess.table.sheet) for guess in guesses]


def _is_measured(column: Column) -> bool:
    return column.known and column.name in (*MEASURED, "cytometry")


def _guess(
    region: Region, claims: list[Column], sheets: list[Sheet], several: bool, options: Options
) -> _Guess:
    sheet, columns = as_in_file(region, sheets), choose_columns(region, claims, options)
    passed = checks.rows_above(region, columns, options)
    with_title = several or (bool(region.title_at) and not {*passed} & {*region.before[-1:]})

    def read(columns: list[Column]) -> tuple[Entry, Table]:
        entry = describe(region, sheet, columns, with_title)
        try:
            return entry, read_table(parse_tables([entry])[0], sheet, options)
        except ReadingError:
            raise
        except ValueError as error:
            raise sheet.error(f"{error}; {_WAY_OUT}", region.header) from None

    _, table = read(columns)
    checks.check_unheaded(region, table, {column.index for column in claims}, options)
    kept, unknown = [column for column in columns if column.known], {}
    for column in (column for column in columns if not column.known):
        cells = [c for row, c in table.cells(column.index).items() if row in (column.rows or [row])]
        failed = [cell for cell in cells if isinstance(cell, Unusable) and cell.failed_formula]
        numeric = 2 * (sum(map(is_plain_number, cells)) + len(failed)) > len(cells)
        place, name = header_place(region, column), column.name.casefold()
        if not numeric or name in checks.REMARKS:
            options.note(
                place, f"passed over the {'text' if cells else 'empty'} column {quote(column.name)}"
            )
            unknown[column] = True
        elif any(
            other.name.casefold() == name
            for other in kept
            if _is_measured(other) or not other.known
        ):
            options.note(place, f"passed over a second column for {quote(column.name)}")
        elif key(name) in map(key, (*OBSERVABLES, *MEASURED)) or any(
            c.group for c in filter(_is_measured, kept)
        ):
            options.note(place, f"passed over the column {quote(column.header)}")
        else:
            percent = not column.unit and all(str(cell).endswith("%") for cell in cells)
            kept.append(replace(column, unit="%") if percent else column)
            unknown[column] = False
    kept.sort(
        key=lambda c: next(
            n for n, o in enumerate(columns) if (o.index, o.rows) == (c.index, c.rows)
        )
    )
    entry, table = read(kept)
    checks.check_units_in_prose(region, kept, passed + table.headings, options)
    checks.check_time_unit(table, kept, options)
    return _Guess(region, entry, table, unknown)


def _check_settings_apply(found: list[tuple[Region, list[Column]]], options: Options) -> None:
    given = [c for _, columns in found for c in columns if c.rank <= Rank.SETTING_STEM]
    for name, theirs in options.headers:
        own = [column for column in given if column.name == name]
        if not isinstance(options.columns[name], str):
            own = [c for c in own if key(theirs) in (key(c.own), key(c.as_further().name))]
        if not own and name not in ("variable", "value"):
            cause = f"no column {theirs!r}, which data.columns gives for {name}"
            raise found[0][0].sheet.error(cause, found[0][0].header)


def _note_the_rest(
    sheets: list[Sheet],
    regions: list[Region],
    kept: list[Region],
    measuring: list[Region],
    options: Options,
) -> None:
    read = {region.sheet.name for region in kept}
    for sheet in sheets:
        if sheet.name not in read and str(sheet.name).casefold() != "source":
            other = any(region.sheet.name == sheet.name for region in measuring)
            why = "the table on another is fuller" if other else "it holds no table of samples"
            options.note(sheet.place(), f"passed over, as {why}")
    for region in regions:
        if region.sheet.name in read and all(other is not region for other in kept):
            options.note(
                region.sheet.place(region.header), "passed over the table that starts here"
            )


def _no_table(sheets: list[Sheet], vocabulary: Vocabulary, options: Options) -> ReadingError:
    """Says what the likeliest header lacks."""
    rows = [(sheet, row) for sheet in sheets for row in sorted(sheet.rows)[:MAX_HEADER_ROW]]
    best = max(rows, key=lambda at: vocabulary.count(at[0].rows[at[1]].values()), default=None)
    if best is None or not vocabulary.count(best[0].rows[best[1]].values()):
        return options.error(f"no header row with a time and an observable; {_WAY_OUT}")
    sheet, row = best
    cells = list(sheet.rows[row].values())
    if "day" in map(vocabulary.name_of, cells):
        return sheet.error("no measurements below this header with a time or a full date", row)
    if "day" in options.columns:
        cause = f"no column {options.columns['day']!r}, which data.columns gives for day"
        return sheet.error(cause, row)
    if len(cells) > 2 and all(map(parse_number, cells[1:])):
        cause = "no column 'day'; if the times run along a row, start it with 'day' or 'time (h)'"
        return sheet.error(f"{cause}, or describe the table in data.tables", row)
    return sheet.error(f"no column 'day'; add it, {_WAY_OUT}", row)


def _compare(guesses: list[_Guess], options: Options) -> None:
    """Look at the samples, for a label that was missed and for what tells the tables apart."""
    unsure = [
        g.unknown and not {"experiment", "replicate"} <= g.table.labels.keys() for g in guesses
    ]
    if len(guesses) == 1 and not any(unsure):
        return
    parts = entries_by_table([guess.table for guess in guesses], options)
    for guess, part, is_unsure in zip(guesses, parts, unsure, strict=True):
        if is_unsure:
            checks.check_hidden_label(guess.table, guess.unknown, part, options)
    filled = [guess for guess, part in zip(guesses, parts, strict=True) if part]
    held = [
        {(*e.culture[:2], e.column.name) for e in part if e.column.known} for part in parts if part
    ]
    rivals = [
        g for g, own in zip(filled, held, strict=True) if any(own & h for h in held if h is not own)
    ]
    if rivals:
        alike = len(rivals) == len(filled) and all(own == held[0] for own in held)
        _label_by_titles(rivals, alike, any(e.experiment for part in parts for e in part), options)
    elif len(filled) > 1:
        options.note(options.file, f"{len(filled)} tables are read together")


def _label_by_titles(rivals: list[_Guess], alike: bool, labelled: bool, options: Options) -> None:
    """Tables of the same quantities must differ in their titles, or in their sheets' names."""
    regions = [guess.region for guess in rivals]
    sheets = list(dict.fromkeys(region.sheet.name for region in regions))
    choices = [[region.titles[-1] for region in regions]]
    # A block that has lost its label must not take the sheet's name, beside others that have one.
    if len(sheets) == len(regions) or all(region.title for region in regions):
        choices.insert(0, [region.titles[0] for region in regions])
    names = next((names for names in choices if len(set(names)) == len(names) and alike), [])
    tags = [qualifiers(name, "cells") for name in names]
    if tags and all(tag.replicate and not tag.rest for tag in tags):
        label, values = "replicate", [tag.replicate for tag in tags]
    elif names and not labelled and not any(map(_NO_EXPERIMENT.search, names)):
        label, values = "experiment", names
    elif len(sheets) > 1:
        cause = f"the sheets {', '.join(map(repr, sheets))} each look like data; set data.sheet"
        raise options.error(cause, [("sheet", sheet) for sheet in sheets])
    else:
        region = regions[1]
        cause = "a second table of the same quantities; give each a title or an experiment column"
        raise region.sheet.error(cause, region.header, min(region.cells(region.header)))
    for guess, value in zip(rivals, values, strict=True):
        guess.entry[label] = value
    options.note(options.file, f"the tables {', '.join(map(repr, names))} are read as {label}s")
