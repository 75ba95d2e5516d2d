"""What made a result: digests of its settings, its code and its inputs, and of its own content.

A NetCDF file holds its record as an attribute, so that a fit can be copied by itself. The records
of tables, figures and pages are in results/records/.
"""

import hashlib
import json
import shutil
from collections.abc import Iterator, Mapping, Set
from dataclasses import is_dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from mct1evo.model.problem import Problem
from mct1evo.writing import RECORD, replacing

RESULTS = Path("results")
REPORT, ANSWER = "results/report.html", "results/answer.txt"
REPRODUCTION = "results/reproduction.html"
LIBRARIES = ("numpy", "scipy", "numba", "llvmlite", "scikit-learn", "scikit-optimize", "salib")
FIELDS = {"result", "content", "rule", "wildcards", "settings", "inputs"}

Record = dict[str, Any]
Objections = dict[str, list[str]]  # each cause, with what it concerns
_opened: dict[str, tuple[str, str]] = {}


def digests(params: Mapping[str, Any]) -> dict[str, str]:
    """A caption is for `snakemake --report` alone."""
    return {name: _digest(_spelled(value)) for name, value in params.items() if name != "caption"}


def beside(name: str) -> str | None:
    """Where the record is of a result that cannot hold it."""
    return None if name.endswith(".nc") else f"results/records/{name.removeprefix('results/')}.json"


def read(file: Path) -> tuple[str | None, str]:
    """The digest of the content, and the text of the record that the file holds."""
    try:
        if file.suffix != ".nc":
            return _digest(file.read_bytes()), ""
        if (key := _digest(whole := file.read_bytes())) not in _opened:
            import netCDF4

            with netCDF4.Dataset("result", memory=whole) as dataset:  # which takes no lock
                dataset.set_auto_maskandscale(False)
                _opened[key] = _digest(b"".join(_parts(dataset))), vars(dataset).get(RECORD, "")
        return _opened[key]
    except Exception:  # a damaged file can fail in any way
        return None, ""


def parsed(text: str | bytes) -> Record | None:
    try:
        return entry if set(entry := json.loads(text)) >= FIELDS else None
    except (ValueError, TypeError):
        return None


def write(name: str, root: Path, recipe: Record) -> None:
    """Note that this recipe has just made the result."""
    made = {"result": name, "content": read(root / name)[0], "libraries": _libraries()}
    text, apart = json.dumps(made | recipe), beside(name)
    with replacing(root / (apart or name)) as partial:
        if apart:
            partial.write_text(text, encoding="ascii")
        else:
            import netCDF4

            with netCDF4.Dataset(shutil.copyfile(root / name, partial), "a") as dataset:
                dataset.setncattr(RECORD, text)


def differences(record: Record, settings: Record, inputs: Record) -> Objections:
    changed, others = _differing(settings, record["settings"]), _differing(inputs, record["inputs"])
    if not others and list(inputs) != list(record["inputs"]):
        others = ["their order"]
    found = {
        "Made with other settings or data": [name for name in changed if name != "code"],
        "Made from other inputs": others,
    }
    code: Objections = {"Made by other code": []} if "code" in changed else {}
    return {cause: names for cause, names in found.items() if names} | code


def _parts(group: Any) -> Iterator[bytes]:
    """What a reader gets, so that a copy in another layout or compression is the same result."""
    yield _spelled(sorted(item for item in vars(group).items() if item[0] != RECORD))
    for name, variable in sorted(group.variables.items()):
        values, labels = variable[...], sorted(vars(variable).items())
        yield _spelled([name, variable.dimensions, variable.shape, str(variable.dtype), labels])
        yield _spelled(values) if variable.dtype is str else values.tobytes()
    for name, inner in sorted(group.groups.items()):
        yield name.encode()
        yield from _parts(inner)


@cache
def _libraries() -> dict[str, str]:
    return {name: version(name) for name in LIBRARIES}


def _differing(one: Mapping[str, Any], other: Mapping[str, Any]) -> list[str]:
    return [name for name in {**one, **other} if one.get(name, "") != other.get(name, "")]


def _spelled(value: Any) -> bytes:
    """The same for equal values in every process. The order of keys counts, as it can in a fit."""

    def plain(other: Any) -> Any:
        if isinstance(other, Problem):
            return other.without_wording().as_dict()
        if is_dataclass(other):
            return vars(other)
        if isinstance(other, Set):
            return sorted(map(repr, other))
        return other.tolist() if hasattr(other, "tolist") else repr(other)

    return json.dumps(value, default=plain).encode()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
