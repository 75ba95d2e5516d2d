"""Questions on the labels inside samples' names."""

import re

from mct1evo.commands.interview.asking import choose, confirm, examples
from mct1evo.commands.interview.showing import NOTHING, WORDS
from mct1evo.commands.interview.units import ask_unit
from mct1evo.data.tables.dates import is_time
from mct1evo.data.tables.description import Entry
from mct1evo.data.tables.templates import MOST_FIELDS, split_name

_WORD = re.compile(r"(\d{1,4}[-/]\d\d?[-/]\d{2,4}|[^\s_/|;:-]+)")  # a date stays whole
_RUN = re.compile(r"([\d.]+|[^\d.]+)")  # for ctrl1


def ask_template(names: list[str]) -> Entry:
    """By the parts of one name. Names that do not fit, such as a blank's, can be left out."""
    names, entry = list(dict.fromkeys(names)), Entry()
    alike = _usual_parts(names)
    first, template = alike[0], alike[0][0]
    for number in range(1, min(len(first), 2 * MOST_FIELDS), 2):
        own = [parts[number] for parts in alike]
        labels = ("experiment", "day", "replicate", "cell_line")
        left = {x: WORDS[x] for x in labels if x != "day" or "{day}" not in template}
        question = f"In {''.join(first)}, what is {own[0]}? That part reads {examples(own, 4)}"
        if (label := choose(question, left | NOTHING)) == "day":
            prefix = "" if is_time(own[0]) else re.split(r"[\d{}]", own[0])[0]  # the T of T24
            ask_unit([entry], "day", [text.removeprefix(prefix) for text in own], "")
            template += prefix
        template += f"{{{label}}}" + first[number + 1] * (number + 1 < 2 * MOST_FIELDS)
    odd = [name for name in names if "{" in template and split_name(template, name) is None]
    if odd and confirm(f"These do not fit: {examples(odd, 8)}. Leave them out?", default=False):
        entry["skip"] = odd
    return {"is": template} | entry


def _usual_parts(names: list[str]) -> list[list[str]]:
    """Text and word in turn, of the shortest usual names, as a condition can take further words."""
    cut = [_WORD.split(name) for name in names]
    if max(map(len, cut)) <= 3:
        cut = [_RUN.split(name) for name in names]
    cut = [parts for parts in cut if len(parts) > 3] or cut
    lengths = [len(parts) for parts in cut]
    most = max(map(lengths.count, set(lengths)))
    length = min(n for n in set(lengths) if 4 * lengths.count(n) >= most)
    return [parts for parts in cut if len(parts) == length]
