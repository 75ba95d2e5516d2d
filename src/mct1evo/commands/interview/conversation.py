"""From a file to a confirmed description: show, ask, read, and mend until the person agrees."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from mct1evo.commands.interview import details, tables
from mct1evo.commands.interview.asking import ask, choose, confirm, say
from mct1evo.commands.interview.showing import line_word, show_readings, show_table
from mct1evo.commands.interview.state import State
from mct1evo.data.formats.sheet import ReadingError, Sheet, as_text
from mct1evo.data.guessing.describing import axes, position
from mct1evo.data.measurements import Measurements
from mct1evo.data.tables.description import VALUES, Entry
from mct1evo.model.errors import InputError
from mct1evo.study.starting import first_reading

Remedy = tuple[str, str, Callable[[], None]]  # its word, its text, and what does it

_SETTINGS = {
    "day-first": "the day comes first: 03/04 is 3 April",
    "month-first": "the month comes first: 03/04 is March 4",
    ".": "the point marks decimals: 1.500 is one and a half",
    ",": "the comma marks decimals: 1,500 is one and a half",
}


def interview(file: Path, overlay: Entry) -> Entry:
    """The overlay for `init`, with the description in it."""
    state = State(file, overlay)
    tables.add_file(state, file)
    while True:
        try:
            if not any(draft.having(*VALUES) for draft in state.drafts):
                raise InputError("No table with measurements has been described yet.")
            details.ask_channel(state)
            found = first_reading(file, state.settings())
        except InputError as error:
            _mend(state, error)
            continue
        if details.ask_doubtful_units(state, found) or details.ask_compensation(state, found):
            continue
        if _is_agreed(state, found):
            details.ask_starts(state, found)
            return state.settings()
        tables.change(state)


def _is_agreed(state: State, measurements: Measurements) -> bool:
    for draft in state.drafts:
        show_table(draft)
    show_readings(measurements)
    notes = [*state.notes, *measurements.notes, *measurements.cautions]
    for note in dict.fromkeys(notes):
        if "data.tables leaves out" not in note and "data.columns" not in note:  # as shown above
            say(f"note: {note}", "dim")
    return not (notes or state.asked) or confirm("Is that right?", default=True)


def _mend(state: State, error: InputError) -> None:
    state.asked.add("remedy")
    say(f"\n{error}", "red")
    remedies = {word: (text, apply) for word, text, apply in _remedies(state, error)}
    remedies["change"] = "change what the table is taken for", partial(tables.change, state)
    choices = {word: text for word, (text, _) in remedies.items()}
    remedies[choose("What now?", choices) if len(choices) > 1 else "change"][1]()


def _remedies(state: State, error: InputError) -> Iterator[Remedy]:
    def ask_start() -> None:
        state.put("data", "start", value=ask("Day 0, such as 2031-03-24 09:00:", str))

    if "data.start" in str(error):
        yield "start", "give the date of day 0", ask_start
    if isinstance(error, ReadingError):
        for key, value in error.offers:
            yield value, _SETTINGS[value], partial(state.put, "data", key, value=value)
        if error.cell and not error.offers:
            yield from _omissions(state, *error.cell, whole_row="is also at" in str(error))


def _omissions(
    state: State, sheet: Sheet, row: int, index: int, whole_row: bool
) -> Iterator[Remedy]:
    place, line = position(index, not sheet.turned), position(row, sheet.turned)
    text = as_text(sheet.rows.get(row, {}).get(index, ""))
    own = [d for d in state.drafts if d.sheet.place() == sheet.place() and place in d.meanings]
    if not (above := [draft for draft in own if draft.rows[:1] <= [row]]):
        return
    draft = max(above, key=lambda draft: draft.rows[:1])
    if text and not whole_row:
        words = f"leave out every {text} in {line_word(draft)} {place}"
        yield "cell", words, lambda: draft.meanings[place].setdefault("skip", []).append(text)
    words = f"leave out {axes(sheet.turned)[0].removesuffix('s')} {line}"
    yield "row", words, lambda: draft.entry.setdefault("without", []).append(line)
