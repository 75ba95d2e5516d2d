"""Which of the package's files a script runs, as a digest that changes when one of them does."""

import ast
import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mct1evo.model.problem import Problem

PACKAGE = Path(__file__).resolve().parents[1]

Import = tuple[Path, Path]  # the file that imports, and the one that it imports
# Imports that happen only for one value of a setting. They count unless a job's params have the
# setting with other values alone.
OPTIONAL = {
    ("solver", "grid"): ("solvers/choice.py", "solvers/grid/solver.py"),
    ("optimiser", "bayesian"): (
        "inference/optimisers/search.py",
        "inference/optimisers/bayesian.py",
    ),
}


@cache
def imports_of(source: Path) -> set[Path]:
    """The package's modules that a file imports, inside functions too."""
    files: list[Path | None] = []
    for node in _statements(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            files += [_file_of(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = str(node.module)
            files += [_file_of(f"{module}.{a.name}") or _file_of(module) for a in node.names]
    return {file for file in files if file}


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Several times as fast as `ast.walk`, which visits every expression too."""
    for block in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, block, ()):
            yield child
            yield from _statements(child)


@cache
def _file_of(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package != PACKAGE.name or not parts:
        return None
    path = PACKAGE.joinpath(*parts)
    return next(filter(Path.is_file, [path.with_suffix(".py"), path / "__init__.py"]), None)


def closure(sources: Iterable[Path], without: Collection[Import] = ()) -> set[Path]:
    found, waiting = set(), set(sources)
    while waiting:
        found.add(source := waiting.pop())
        waiting |= {file for file in imports_of(source) if (source, file) not in without} - found
    return found


def files_of(script: Path, params: Mapping[str, Any]) -> frozenset[Path]:
    """Return the script and all that it imports, given its params. Snakemake follows no import.

    A param `function` names one that is imported when the job runs.
    """
    chosen: dict[str, set[str]] = {}
    for key, value in _choices(params):
        chosen.setdefault(key, set()).add(value)
    called = (_file_of(name.rpartition(".")[0]) for name in chosen.get("function", ()))
    unused = [
        (PACKAGE / chooser, PACKAGE / module)
        for (key, value), (chooser, module) in OPTIONAL.items()
        if value not in chosen.get(key, {value})
    ]
    return _closure(frozenset([script, *filter(None, called)]), frozenset(unused))


def _choices(setting: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Yield each text in nested params, with its key. A solver's is that of its `name`."""
    if isinstance(setting, str):
        yield key, setting
    elif isinstance(setting, Problem):
        yield from _choices(setting.solver, "solver")
    elif isinstance(setting, dict):
        for name, part in setting.items():
            yield from _choices(part, key if name == "name" else name)
    elif isinstance(setting, list):
        for part in setting:
            yield from _choices(part, key)


@cache
def _closure(sources: frozenset[Path], without: frozenset[Import]) -> frozenset[Path]:
    return frozenset(closure(sources, without))


@cache
def digest(files: frozenset[Path]) -> str:
    """Digest the contents alone, so that moving or reinstalling the package changes nothing."""
    return hashlib.sha256(b"".join(sorted(map(_digest_of, files)))).hexdigest()[:16]


@cache
def _digest_of(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()
