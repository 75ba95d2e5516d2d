"""Read a YAML or JSON file that a person has edited."""

import json
from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from mct1evo.model.errors import InputError, about

MAX_BYTES = 1_000_000
MOST_VALUES = 200_000


def check_size(tree: Any) -> None:
    """Of settings or of YAML nodes. A few aliases of aliases stand for billions of values."""
    waiting = [tree]
    for _ in range(MOST_VALUES):
        if not waiting:
            return
        branch = waiting.pop()
        branch = branch.value if isinstance(branch, yaml.Node) else branch
        if isinstance(branch, Mapping | list | tuple):
            waiting += branch.values() if isinstance(branch, Mapping) else branch
        if len(waiting) > MOST_VALUES:
            break
    raise InputError(f"with its aliases (*name) written out, it holds over {MOST_VALUES:,} values")


class _Loader(yaml.SafeLoader):
    """PyYAML keeps the last of two equal keys in silence."""

    def construct_document(self, node: yaml.Node) -> Any:
        check_size(node)
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"{key.value} is given twice", key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def from_yaml(text: str) -> Any:
    return deepcopy(_parsed(text))


@lru_cache(maxsize=16)
def _parsed(text: str) -> Any:
    """`init` opens the same config a dozen times, and PyYAML takes most of that."""
    return yaml.load(text, _Loader)


def read_mapping(path: Path) -> dict[str, Any]:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_BYTES / 1e6:g} MB")
        content = path.read_bytes()
        text = content.decode(json.detect_encoding(content))
        # JSON is YAML, but for the tabs that it may be indented with.
        with about(str(path)):
            found = from_yaml(text.expandtabs() if path.suffix == ".json" else text)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise InputError(f"{path}: not UTF-8 text; save it as UTF-8") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except (yaml.YAMLError, RecursionError):
        raise InputError(f"{path}: not a YAML or JSON file") from None
    if not isinstance(found, dict):
        raise InputError(f"{path}: expected lines of `name: value`")
    return found
