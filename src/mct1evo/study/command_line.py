"""A setting as it is typed on the command line."""

import re
from typing import Any

import yaml

from mct1evo.model.errors import InputError


def setting(entry: str) -> dict[str, Any]:
    """The overlay that `data.units.day=h` or `data.units={day: h}` stands for."""
    key, equals, text = entry.partition("=")
    if not (key and equals):
        raise InputError(f"--set {entry}: write KEY=VALUE, such as data.units.day=h")
    try:
        # A header or a decimal mark is text, whatever YAML would make of it.
        value: Any = (
            yaml.safe_load(text) if re.match(r"[\[{'\"]|(true|false|null)$", text) else text
        )
    except yaml.YAMLError:
        raise InputError(f"--set {entry}: the value is not valid YAML") from None
    for part in reversed(key.split(".")):
        value = {part: value}
    return value
