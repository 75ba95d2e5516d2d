"""Questions and tables in the terminal. A file's text is shown as text, never as markup."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from mct1evo.data.formats.sheet import Cell, as_text

Answer = TypeVar("Answer")

_console = Console(stderr=True, highlight=False)


def _text(text: object, style: str = "") -> Text:
    return Text("".join(c if c.isprintable() or c == "\n" else "?" for c in str(text)), style)


def say(text: str, style: str = "") -> None:
    _console.print(_text(text, style))


def show(headers: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for header in headers:
        table.add_column(_text(header), overflow="fold")
    for row in rows:
        table.add_row(*map(_text, row))
    _console.print(table)


def short(cell: Cell, width: int = 24) -> str:
    text = f"{cell:.7g}" if isinstance(cell, float) else as_text(cell)
    return text if len(text) <= width else f"{text[: width - 1]}…"


def examples(cells: Iterable[Cell], count: int = 3) -> str:
    distinct = list(dict.fromkeys(map(short, cells)))
    return " | ".join(distinct[:count]) + " | …" * (len(distinct) > count)


def ask(question: str, read: Callable[[str], Answer], default: str | None = None) -> Answer:
    """Again and again, until `read` raises no ValueError."""
    while True:
        prompt = question + (f" [{default}]" if default else "") + " "
        answer = _console.input(_text(prompt, "bold")).strip() or default
        try:
            if answer is not None:
                return read(answer)
        except ValueError as error:
            say(f"  {error}", "red")


def choose(question: str, choices: Mapping[Answer, str], default: Answer | None = None) -> Answer:
    keys = list(choices)
    say(f"\n{question}", "bold")
    for number, text in enumerate(choices.values(), 1):
        say(f"  {number:>2}  {text}")

    def read(answer: str) -> Answer:
        by_word = [key for key in keys if str(key).casefold() == answer.casefold()]
        if answer.isdecimal() and 0 < int(answer) <= len(keys):
            return keys[int(answer) - 1]
        if len(by_word) != 1:
            raise ValueError(f"Type a number from 1 to {len(keys)}.")
        return by_word[0]

    return ask("Your choice:", read, None if default is None else str(keys.index(default) + 1))


def confirm(question: str, default: bool) -> bool:
    def read(answer: str) -> bool:
        if answer.casefold() not in ("y", "yes", "n", "no"):
            raise ValueError("Type y or n.")
        return answer.casefold().startswith("y")

    return ask(f"{question} (y/n)", read, "y" if default else "n")
