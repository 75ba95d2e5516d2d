"""A setting as it is typed on the command line."""

import re
from typing import Any, get_args, get_origin

import yaml

from mct1evo.data.yaml_file import from_yaml
from mct1evo.model.errors import InputError, about
from mct1evo.study.schema import WholeConfig

_QUOTED = r"""(?<![^.])(?:"[^"]*"|'[^']*')(?![^.=])"""


def setting(entry: str) -> dict[str, Any]:
    """The overlay that `data.units.day=h` or `data.units={day: h}` stands for."""
    key, equals, text = re.match(rf"((?:{_QUOTED}|[^=])*)(=?)(.*)", entry, re.DOTALL).groups()  # type: ignore[union-attr]
    if not (key and equals):
        raise InputError(f"--set {entry}: write KEY=VALUE, such as data.units.day=h")
    try:
        # A header or a decimal mark is text, whatever YAML would make of it.
        with about(f"--set {key}"):
            value: Any = from_yaml(text) if re.match(r"[\[{'\"]|(true|false|null)$", text) else text
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"--set {entry}: the value is not valid YAML") from None
    parts = [
        part[1:-1] if re.fullmatch(_QUOTED, part) else part.replace("\\.", ".")
        for part in re.findall(rf"{_QUOTED}|(?:\\\.|[^.])+", key)
    ]
    for part in reversed(_keys(parts, WholeConfig, isinstance(value, dict | None))):
        value = {part: value}
    return value


def _keys(parts: list[str], kind: Any, is_section: bool) -> list[str]:
    """A name of the user's may hold dots, as G0.5 does. It ends where one of our keys begins."""
    while get_origin(kind) not in (None, dict, list, tuple) and get_args(kind):
        kind = get_args(kind)[0]  # within Annotated, or beside None
    fields = getattr(kind, "model_fields", {})
    if parts and parts[0] in fields:
        return [parts[0], *_keys(parts[1:], fields[parts[0]].annotation, is_section)]
    if not parts or get_origin(kind) is not dict:
        return parts
    entry = get_args(kind)[1]
    ours = getattr(entry, "model_fields", {})
    whole = len(parts) if is_section or not ours else 1
    end = next((n for n in range(1, len(parts)) if parts[n] in ours), whole)
    return [".".join(parts[:end]), *_keys(parts[end:], entry, is_section)]
