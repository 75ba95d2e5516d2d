"""Change values in a commented YAML text, and keep its comments."""

import math
from collections.abc import Mapping
from typing import Any

import yaml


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
                own[-1] += mark + comment
        result += own + lines[end:following]
    return result + [
        line for key in new if key not in old for line in _entry(key, new[key], indent)
    ]


def _starts_key(line: str, indent: str) -> bool:
    return line.startswith(indent) and line[len(indent) :][:1] not in ("", " ", "#")


def _entry(key: str, value: Any, indent: str) -> list[str]:
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": math.inf}
    nested = isinstance(value, dict) and any(isinstance(v, dict | list) for v in value.values())
    text = yaml.safe_dump({key: value}, default_flow_style=None if nested else True, **options)
    return [indent + line for line in (text if nested else text.strip()[1:-1]).splitlines()]
