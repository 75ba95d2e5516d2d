"""What made a result: digests of its settings, its code and its inputs, and of its own content.

A NetCDF file carries its record after its last byte, where no reader looks, so that a fit can be
copied by itself. The records of tables, figures and pages are in results/records/.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Set
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from mct1evo.study.writing import replacing

RESULTS = Path("results")
REPORT, ANSWER = "results/report.html", "results/answer.txt"
MARK = b"\nmct1evo record: "


@dataclass(frozen=True)
class Recipe:
    """How a job makes its results. Each value is a digest."""

    settings: dict[str, str]
    inputs: dict[str, str | None]

    @classmethod
    def of(cls, settings: Mapping[str, Any], inputs: Iterable[str]) -> "Recipe":
        return cls(
            {name: _digest(_spelled(value)) for name, value in settings.items()},
            {str(path): content_of(path) for path in inputs},
        )

    def differences(self, earlier: "Recipe") -> dict[str, list[str]]:
        settings = _differing(self.settings, earlier.settings)
        inputs = _differing(self.inputs, earlier.inputs)
        if not inputs and list(self.inputs) != list(earlier.inputs):
            inputs = ["their order"]
        found = {
            "Made with other settings or data": [name for name in settings if name != "code"],
            "Made from other inputs": inputs,
        }
        code: dict[str, list[str]] = {"Made by other code": []} if "code" in settings else {}
        return {cause: names for cause, names in found.items() if names} | code


def record(path: str, recipe: Recipe) -> None:
    """Note that this recipe has just made the result at `path`."""
    content, _ = _read(path)
    entry = json.dumps({"result": str(path), "content": _digest(content), **asdict(recipe)})
    if _carries_record(path):
        with replacing(path) as partial:
            partial.write_bytes(content + MARK + entry.encode())
    else:
        with replacing(_record_file(path)) as partial:
            partial.write_text(entry, encoding="ascii")


def objections(paths: Iterable[str], wanted: Recipe) -> dict[str, list[str]]:
    """Why these results are not what the recipe would make: each cause, with what it concerns."""
    found: dict[str, list[str]] = {}
    for path in map(str, paths):
        for cause, names in _objections_to(path, wanted).items():
            found[cause] = list(dict.fromkeys([*found.get(cause, []), *names]))
    return found


def content_of(path: str) -> str | None:
    try:
        return _digest(_read(path)[0])
    except OSError:
        return None


def _objections_to(path: str, wanted: Recipe) -> dict[str, list[str]]:
    if not Path(path).exists():
        return {"Missing output files": [path]}
    try:
        content, text = _read(path)
        entry = json.loads(text if _carries_record(path) else _record_file(path).read_bytes())
        if (entry["result"], entry["content"]) != (path, _digest(content)):
            return {"Changed since it was made": [path]}
        return wanted.differences(Recipe(entry["settings"], entry["inputs"]))
    except (OSError, ValueError, LookupError, TypeError):
        return {"No record of what made it": [path]}


def _read(path: str) -> tuple[bytes, bytes]:
    """The content, and the record that it carries. A folder's content is that of its files."""
    if Path(path).is_dir():
        files = [file for file in sorted(Path(path).rglob("[!.]*")) if file.is_file()]
        return _spelled({str(file): content_of(str(file)) for file in files}), b""
    whole = Path(path).read_bytes()
    content, marked, text = whole.rpartition(MARK) if _carries_record(path) else (b"", b"", b"")
    return (content, text) if marked else (whole, b"")


def _carries_record(path: str) -> bool:
    return path.endswith(".nc")


def _record_file(path: str) -> Path:
    return RESULTS / "records" / f"{path.removeprefix(f'{RESULTS}/')}.json"


def _differing(one: Mapping[str, Any], other: Mapping[str, Any]) -> list[str]:
    return [name for name in {**one, **other} if one.get(name, "") != other.get(name, "")]


def _spelled(value: Any) -> bytes:
    """The same for equal values in every process. The order of keys counts, as it can in a fit."""

    def plain(other: Any) -> Any:
        if isinstance(other, Set):
            return sorted(map(repr, other))
        return other.tolist() if hasattr(other, "tolist") else repr(other)

    return json.dumps(value, default=plain).encode()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
