"""Change values in a commented YAML text, and keep its comments."""

import json
import math
from collections.abc import Mapping
from typing import Any

import yaml

_STYLE: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": math.inf}


def rewritten(text: str, wanted: Mapping[str, Any]) -> str:
    """A text that reads as `wanted`."""
    lines = text.splitlines()
    return "\n".join(_rewrite(lines, yaml.safe_load(text), wanted, "")) + "\n"


def _rewrite(lines: list[str], old: Any, new: Mapping[str, Any], indent: str) -> list[str]:
    """`lines` hold the mapping `old`, with its keys at this indent."""
    starts = [i for i, line in enumerate(lines) if _starts_key(line, indent)]
    result = lines[: starts[0]]
    for key, start, following in zip(old, starts, [*starts[1:], len(lines)], strict=True):
        end = start + 1
        while end < following and lines[end].startswith(f"{indent} "):
            end += 1
        own = lines[start:end]
        head, mark, comment = own[0].partition(" # ")
        if key not in new:
            own = []
        elif new[key] != old[key]:
            if isinstance(new[key], dict) and new[key] and head.endswith(":"):
                own[1:] = _rewrite(own[1:], old[key], new[key], f"{indent}  ")
            else:
                own = _entry(key, new[key], indent)
                own[-1 if key != "tables" else 0] += mark + comment
        result += own + lines[end:following]
    return result + [
        line for key in new if key not in old for line in _entry(key, new[key], indent)
    ]


def _starts_key(line: str, indent: str) -> bool:
    return line.startswith(indent) and line[len(indent) :][:1] not in ("", " ", "#")


def tables_text(tables: list[Any], remarks: Mapping[tuple[int, Any], str] = {}) -> list[str]:
    """A line for each column, with a remark by its table's index and its own key."""
    lines = ["tables:"]
    for number, table in enumerate(tables):
        for key, value in table.items():
            start = "  - " if key == next(iter(table)) else "    "
            if key in ("rows", "columns") and isinstance(value, dict) and value:
                lines.append(f"{start}{key}:")
                for place, meaning in value.items():
                    remark = remarks.get((number, place))
                    lines.append(
                        f"      {_one_line(place, meaning)}" + (f" # {remark}" if remark else "")
                    )
            else:
                lines.append(start + _one_line(key, value))
    return lines


def _one_line(key: Any, value: Any) -> str:
    text = yaml.safe_dump({key: value}, default_flow_style=True, **_STYLE).strip()[1:-1]
    fits = text.isprintable() and not text.startswith("? ")
    return text if fits else f"{json.dumps(key)}: {json.dumps(value)}"


def _entry(key: str, value: Any, indent: str) -> list[str]:
    if key == "tables" and value:
        return [indent + line for line in tables_text(value)]
    nested = isinstance(value, dict) and any(isinstance(v, dict | list) for v in value.values())
    text = yaml.safe_dump({key: value}, default_flow_style=None if nested else True, **_STYLE)
    return [indent + line for line in (text if nested else text.strip()[1:-1]).splitlines()]
