"""Questions on what the columns of one table hold."""

import re

from mct1evo.commands.interview.asking import ask, choose, examples, say
from mct1evo.commands.interview.names import ask_template
from mct1evo.commands.interview.showing import NOTHING, WORDS, line_word, show_table
from mct1evo.commands.interview.units import ask_unit
from mct1evo.data.formats.sheet import Cell, as_text
from mct1evo.data.guessing.describing import position
from mct1evo.data.guessing.draft import Draft
from mct1evo.data.guessing.names import Rank, meaning_as, meaning_of, split_unit
from mct1evo.data.tables.dates import is_time
from mct1evo.data.tables.description import LABELS, MEASURED, OPEN, VALUES, Entry, positions
from mct1evo.data.tables.templates import split_name
from mct1evo.data.tables.values import is_plain_number, parse_number

Place = str | int  # a column's letter, or on its side a row's number

_SAMPLE = {"sample": "a sample's name, with several of these in it"}
_OF_TEXT = (*LABELS[1:3], "day", "clock", "cell_line")
_MOST_NAMES = 40


def settle(draft: Draft) -> None:
    """Ask about all that is open. Columns of numbers are asked for by role, as they may be many."""
    for place in draft.having(OPEN):
        if draft.meanings[place]["is"] == OPEN and not draft.is_numeric(place):
            ask_role(draft, [place])
    wanted = {
        "day": "holds the time",
        **{name: f"hold the {WORDS[name]}" for name in ("cells", "glucose", "lactate", "mct1")},
        "experiment": "tell the conditions apart",
        "replicate": "number the replicates",
    }
    listed: list[Place] = []
    for role, doing in wanted.items():
        left, word = draft.having(OPEN), line_word(draft)
        timed = role == "day" and any("day" in meaning for meaning in draft.meanings.values())
        if (
            not left
            or timed
            or (draft.having("value") and role in MEASURED)
            or (draft.having(role) and role in LABELS)
        ):
            continue
        if left != listed:
            say("\nStill open:", "bold")
            show_table(draft, listed := left)
        more = "other " * bool(draft.having(role))
        question = f"Which {more}{word}{'s' * (role != 'day')} {doing}?"
        if places := ask_places(draft, question, several=role != "day"):
            assign(draft, places, role)
    for place in draft.having(OPEN):
        draft.meanings[place] = {"is": ""}
    for place in draft.having("day"):
        if draft.meanings[place].get("unit") == OPEN:
            ask_unit([draft.meanings[place]], "day", draft.cells(place), draft.header(place))
    ask_time(draft)


def ask_time(draft: Draft) -> None:
    values = [draft.meanings[place] for place in draft.having(*VALUES)]
    if values and not (
        draft.having("day") or "day" in draft.entry or any("day" in m for m in values)
    ):
        draft.entry["day"] = ask(
            "When was all this measured? Such as 3 d, 48 h or 2031-03-24:", _time
        )


def _time(answer: str) -> str:
    if not is_time(answer) or is_plain_number(answer):
        raise ValueError("Give a number with its unit, or a date.")
    return answer


def ask_places(draft: Draft, question: str, several: bool = True) -> list[Place]:
    lettered = not draft.sheet.turned

    def read(answer: str) -> list[Place]:
        words = re.sub(r"[\s,;]+", ",", re.sub(r"\s*(?:-|\bto\b)\s*", "-", answer))
        places = [position(n, lettered) for n in positions(words, lettered)] if answer else []
        if len(places) > 1 and not several:
            raise ValueError("Give only one.")
        if empty := [place for place in places if not draft.cells(place)]:
            raise ValueError(f"There is nothing in {empty[0]}.")
        return list(dict.fromkeys(places))

    forms = ("B" if lettered else "2") + several * (", or B-D" if lettered else ", or 2-4")
    return ask(f"{question} (such as {forms}; Enter for none)", read, "")


def ask_role(draft: Draft, places: list[Place]) -> None:
    cells, roles = draft.cells(places[0]), {role: WORDS[role] for role in _OF_TEXT}
    if len(places) > 1:
        roles = {role: WORDS[role] for role in LABELS[:3]}
    if any(map(parse_number, cells)):
        roles = {role: WORDS[role] for role in MEASURED} | roles | {"other": WORDS["other"]}
    if len(places) == 1 and not draft.is_numeric(places[0]):
        roles |= _SAMPLE | {role: WORDS[role] for role in ("variable", "cytometry")}
    header = f" ({header})" if (header := draft.header(places[0])) else ""
    question = (
        f"{line_word(draft).title()} {places[0]}{header} holds {examples(cells, 4)}. What is it?"
    )
    assign(draft, places, choose(question, roles | NOTHING))


def assign(draft: Draft, places: list[Place], role: str) -> None:
    for other in draft.having(role) if role in ("day", "clock", "variable") else ():
        if draft.meanings[other]["is"] == role:
            draft.meanings[other] = {"is": ""}
    meanings: list[Entry] = [{"is": role} for _ in places]
    draft.meanings.update(zip(places, meanings, strict=True))
    cells = [cell for place in places for cell in draft.cells(place)]
    if role == "sample":
        meanings[0] |= ask_template(list(map(as_text, cells)))
    elif role == "variable":
        _ask_variables(draft, places[0])
    elif role == "other":
        for place, meaning in zip(places, meanings, strict=True):
            name, unit = split_unit(draft.header(place) or f"{line_word(draft)} {place}")
            meaning |= {"name": name} | ({"unit": unit} if unit else {})
    elif role in (*MEASURED, "day"):
        if role != "day" and len(draft.having(role)) > 1:
            _tell_apart(draft, draft.having(role))
        stated = [meaning_as(draft.header(place), role, Rank.SETTING).unit for place in places]
        if len({*stated}) > 1 and all(stated):  # each in its own
            for place, meaning in zip(places, meanings, strict=True):
                ask_unit([meaning], role, draft.cells(place), draft.header(place))
        else:
            ask_unit(meanings, role, cells, f"{draft.header(places[0])} {draft.title}".strip())


def _tell_apart(draft: Draft, places: list[Place]) -> None:
    headers = {place: draft.header(place) for place in places}
    word, ways = line_word(draft), {"replicate": "they are replicates"}
    if all(headers.values()):
        ways["experiment"] = "each header is a condition; those with the same one are replicates"
        ways["sample"] = "each header is a sample's name, with a condition, replicate or time in it"
    ways["asked"] = f"they are conditions, which I will name {word} by {word}"
    if not draft.having("day"):
        ways["day"] = f"they are times, which I will give {word} by {word}"
    way = choose(f"What tells these {word}s apart? {examples(headers.values(), 6)}", ways)
    labels = _labels_by(way, headers, word)
    for number, (place, own) in enumerate(zip(places, labels, strict=True)):
        meaning = draft.meanings[place]
        for label in LABELS:
            meaning.pop(label, None)
        meaning |= own
        if labels.count(own) > 1:
            count = labels[: number + 1].count(own)
            meaning["replicate"] = f"{own.get('replicate', '')}-{count}".removeprefix("-")


def _labels_by(way: str, headers: dict[Place, str], word: str) -> list[Entry]:
    labels: list[Entry] = []
    named = ask_template(list(headers.values())) if way == "sample" else {}
    for place, header in headers.items():
        own: Entry = {} if way == "replicate" else {"experiment": header}
        if way == "sample":
            own = split_name(named["is"], header) or ({"is": ""} if "skip" in named else own)
            if "unit" in named and "day" in own:
                own["day"] += f" {named['unit']}"
        elif way == "asked":
            last = labels[-1]["experiment"] if labels else None
            own = {"experiment": ask(f"The condition of {word} {place} ({header}):", str, last)}
        elif way == "day":
            question = f"The time of {word} {place} ({header}), such as 48 h:"
            is_clear = is_time(header) and not is_plain_number(header)
            own = {"day": ask(question, _time, header if is_clear else None)}
        labels.append(own)
    return labels


def _ask_variables(draft: Draft, variable: Place) -> None:
    """A long table: the values are in other columns, and each name says what they are."""
    word, places = line_word(draft), list[Place]()
    show_table(draft, [place for place in draft.meanings if place != variable])
    while not places:
        places = ask_places(draft, f"Which {word}s hold the values?")
    draft.meanings.update({place: {"is": "value"} for place in places})
    if len(places) > 1:
        _tell_apart(draft, places)
    spare = [place for place in draft.having(OPEN, "") if not draft.is_numeric(place)]
    units = ask_places(draft, f"Which {word} holds their units?", several=False) if spare else []
    values: dict[str, list[Cell]] = {}
    name = ""
    for row in draft.rows:
        name = as_text(draft.sheet.rows[row].get(draft.index(variable), name))
        cells = (draft.sheet.rows[row].get(draft.index(place), "") for place in places)
        values.setdefault(name, []).extend(filter(parse_number, cells))
    names: dict[str, Entry] = {}
    for name, own in [item for item in values.items() if all(item)][:_MOST_NAMES]:
        guess = meaning_of(name)
        default = guess.name if guess.name in MEASURED and not guess.rest else ""
        roles = {role: WORDS[role] for role in (*MEASURED, "other")} | NOTHING
        if role := choose(f"What is {name}? It holds {examples(own)}", roles, default):
            names[name] = {"is": role} | ({"name": name} if role == "other" else {})
        if role in MEASURED and not units:
            ask_unit([names[name]], role, own, name)
    draft.meanings.update({place: {"is": ""} for place in units})
    for place in places:
        draft.meanings[place] |= {"names": names} | ({"unit_in": units[0]} if units else {})
