"""A table with what each column is taken for, and what was read from it."""

from itertools import groupby

from mct1evo.commands.interview.asking import examples, say, short, show
from mct1evo.data.formats.sheet import Sheet, column_letters
from mct1evo.data.guessing.describing import axes
from mct1evo.data.guessing.draft import Draft
from mct1evo.data.measurements import Measurements
from mct1evo.data.tables.description import LABELS, OPEN, Entry

WORDS = {
    "day": "time",
    "clock": "time of day",
    "experiment": "condition",
    "replicate": "replicate (flask, well)",
    "cell_line": "cell line",
    "cells": "cell count",
    "glucose": "glucose",
    "lactate": "lactate",
    "mct1": "mean of the marker",
    "mct1_variance": "variance of the marker between cells",
    "mct1_sd": "sd of the marker between cells",
    "mct1_cv": "CV of the marker between cells",
    "cytometry": "name of the sample's cytometry file",
    "variable": "name of what was measured in that row",
    "value": "values",
    "other": "another quantity, only drawn",
}
NOTHING = {"": "nothing that is needed"}
_GRID_ROWS, _GRID_COLUMNS = 14, 9


def line_word(draft: Draft) -> str:
    return "row" if draft.sheet.turned else "column"


def in_words(meaning: Entry) -> str:
    if not (role := meaning["is"]):
        return "nothing"
    text = WORDS.get(role, role if role == OPEN else f"sample's name: {role}").removesuffix(
        " (flask, well)"
    )
    parts = [f"{text} in {meaning['unit']}" if meaning.get("unit") not in (None, role) else text]
    parts += [f"unit in {meaning['unit_in']}"] if "unit_in" in meaning else []
    parts += _labels(meaning)
    parts += [f"{name} = {in_words(own)}" for name, own in meaning.get("names", {}).items()]
    return ", ".join(parts + [f"without {text}" for text in meaning.get("skip", ())])


def _labels(entry: Entry) -> list[str]:
    words = {"experiment": "condition", "cell_line": "cell line"}
    return [f"{words.get(label, label)} {entry[label]}" for label in LABELS if label in entry]


def name_of(draft: Draft) -> str:
    along = axes(draft.sheet.turned)[0]
    first, last = draft.entry[along]
    parts = [draft.sheet.place(), f"{along} {first} to {last or 'the end'}", *_labels(draft.entry)]
    return ", ".join(parts) + f" ({draft.title})" * bool(draft.title)


def show_table(draft: Draft, only: list[str | int] | None = None) -> None:
    units = {meaning.get("unit_in") for meaning in draft.meanings.values()}
    if only is None:
        say(f"\n{name_of(draft)}", "bold")
    show(
        [line_word(draft).title(), "Header", "Holds", "Taken for"],
        (
            [
                place,
                draft.header(place),
                examples(draft.cells(place)),
                "units" if place in units else in_words(draft.meanings[place]),
            ]
            for place in draft.places
            if only is None or place in only
        ),
    )


def show_grid(sheet: Sheet) -> None:
    """A sheet's corner, as a spreadsheet shows it."""
    rows = sorted(sheet.rows)[:_GRID_ROWS]
    columns = sorted({column for row in rows for column in sheet.rows[row]})[:_GRID_COLUMNS]
    width = max(6, 70 // max(len(columns), 1) - 3)
    show(
        ["", *map(column_letters, columns)],
        ([row, *(short(sheet.rows[row].get(c, ""), width) for c in columns)] for row in rows),
    )
    last = max((max(cells) for cells in sheet.rows.values()), default=1)
    say(f"The sheet ends at {column_letters(last)}{max(sheet.rows, default=1)}.")


def rough(number: float) -> str:
    return f"{number:,.0f}" if 1000 <= abs(number) < 1e15 else f"{number:.3g}"


def show_readings(measurements: Measurements) -> None:
    def span(numbers: list[float]) -> str:
        return " to ".join(dict.fromkeys(map(rough, (min(numbers), max(numbers)))))

    several, rows = len({reading.cell_line for reading in measurements.readings}) > 1, []
    for (line, name, quantity), group in groupby(measurements.readings, lambda r: r[:3]):
        own = list(group)
        values = f"{span([r.value for r in own])} {measurements.units[quantity]}"
        days, replicates = span([r.day for r in own]), len({r.replicate for r in own})
        rows.append([f"{line}: " * several + name, quantity, days, replicates, values])
    say("\nThat gives:", "bold")
    show(["Condition", "Quantity", "Days", "Replicates", "Values"], rows)
