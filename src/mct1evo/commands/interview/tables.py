"""Questions on which tables are read, and where they are."""

from pathlib import Path

from mct1evo.commands.interview import columns
from mct1evo.commands.interview.asking import ask, choose, say
from mct1evo.commands.interview.showing import WORDS, line_word, name_of, show_grid, show_table
from mct1evo.commands.interview.state import State
from mct1evo.data.formats.sheet import Sheet
from mct1evo.data.guessing.draft import Draft, draft_at, drafts_of
from mct1evo.data.guessing.guess import guess_tables
from mct1evo.data.reader import sheets_of
from mct1evo.data.tables.description import LABELS, positions
from mct1evo.model.errors import InputError

_IS_IT = {"yes": "yes", "moved": "yes, but it has other rows or columns than these", "no": "no"}
_DIRECTIONS = {
    "down": "a row for each sample, under headers",
    "across": "a column for each sample, with headers on the left",
}
_EDITS = {
    "column": "what a column holds, or its unit",
    "label": "the condition, replicate or cell line of a whole table",
    "drop": "leave a table out",
}
_ADDITIONS = {
    "table": "point to a table in the file",
    "file": "add the tables of another file",
    "stop": "stop, and write nothing",
}


def add_file(state: State, file: Path) -> None:
    options = state.options(file)
    state.sheets += (sheets := sheets_of(options))
    try:
        guessed = [Draft(*found) for found in guess_tables(sheets, options)]
    except InputError:
        say(f"{file} leaves some things open, so here are a few questions. Ctrl-C stops.")
        state.asked.add("tables")
        for draft in (found := drafts_of(sheets, options)):
            show_table(draft)
            way = choose("Is this a table of your measurements?", _IS_IT, "yes")
            if way != "no":
                chosen = draft if way == "yes" else _point(state, draft.sheet)
                _add(state, chosen, one_of_several=len(found) > 1)
        return
    for draft in guessed:
        if sum(other.sheet.name == draft.sheet.name for other in guessed) == 1:
            draft.add({index for row in draft.rows for index in draft.sheet.rows[row]}, "")
        if state.drafts and draft.sheet.file != state.drafts[0].sheet.file:
            show_table(draft)
            _ask_lacking_labels(draft)
        state.drafts.append(draft)
    state.notes += options.notes


def _add(state: State, draft: Draft, one_of_several: bool) -> None:
    state.drafts = [other for other in state.drafts if not other.overlaps(draft)]
    columns.settle(draft)
    if one_of_several or state.drafts:
        _ask_lacking_labels(draft)
    state.drafts.append(draft)


def _point(state: State, shown: Sheet) -> Draft:
    def span(question: str, lettered: bool) -> list[int]:
        return ask(question, lambda answer: positions(answer.replace(" to ", "-"), lettered))

    sheet = next(s for s in state.sheets if s.place() == shown.place())
    show_grid(sheet)
    rows = span("Which rows hold its values, without headers above them? Such as 4-20:", False)
    indices = span("Which columns, without headers beside them? Such as A-F:", True)
    if choose("How does it run?", _DIRECTIONS, "down") == "across":
        sheet, rows, indices = sheet.transposed(), indices, rows
    along = range(min(rows), max(rows) + 1)
    show_table(draft := draft_at(sheet, along, sorted(indices), state.options(sheet.file)))
    return draft


def _ask_lacking_labels(draft: Draft) -> None:
    for label in ("experiment", "replicate"):
        given = any(label in entry for entry in (draft.entry, *draft.meanings.values()))
        if not (given or draft.having(label)):
            _ask_label(draft, label)


def _ask_label(draft: Draft, label: str) -> None:
    draft.entry.pop(label, None)
    if name := ask(f"If all of this table is one {WORDS[label]}, name it (Enter if not):", str, ""):
        draft.entry[label] = name


def _pick(question: str, names: list[str]) -> int:
    return choose(question, dict(enumerate(names))) if len(names) > 1 else 0


def change(state: State) -> None:
    state.notes.clear()
    way = choose("What should change?", _EDITS | _ADDITIONS if state.drafts else _ADDITIONS)
    if way == "stop":
        raise InputError("stopped, and nothing was written")
    if way == "file":
        try:
            add_file(state, Path(ask("Its path:", str)).expanduser())
        except InputError as error:
            say(str(error), "red")
    elif way == "table":
        sheet = state.sheets[_pick("Where?", [sheet.place() for sheet in state.sheets])]
        _add(state, _point(state, sheet), one_of_several=False)
    else:
        draft = state.drafts[number := _pick("Which table?", list(map(name_of, state.drafts)))]
        if way == "drop":
            del state.drafts[number]
        elif way == "label":
            for label in LABELS[:3]:
                _ask_label(draft, label)
        else:
            show_table(draft)
            if places := columns.ask_places(draft, f"Which {line_word(draft)}s?"):
                columns.ask_role(draft, places)
                columns.ask_time(draft)
