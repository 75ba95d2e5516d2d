"""Which of the package's files a script runs, as a digest that changes when one of them does."""

import ast
import hashlib
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mct1evo.data import bundle

PACKAGE = Path(__file__).resolve().parents[1]


@cache
def imports_of(source: Path) -> set[Path]:
    """The package's modules that a file imports, inside functions too."""
    names: list[str] = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    ours = [name.split(".")[1:] for name in names if name.startswith(f"{PACKAGE.name}.")]
    files = (PACKAGE.joinpath(*parts).with_suffix(".py") for parts in ours)
    return {file for file in files if file.is_file()}


def closure(sources: Iterable[Path], without: Collection[Path] = ()) -> set[Path]:
    found, waiting = set(), set(sources)
    while waiting:
        found.add(source := waiting.pop())
        if source.suffix == ".py":
            waiting |= imports_of(source) - found - {*without}
    return found


@cache
def digest(sources: tuple[Path, ...], without: tuple[Path, ...] = ()) -> str:
    """Of the contents alone, so that moving or reinstalling the package changes nothing."""
    parts = sorted(hashlib.sha256(f.read_bytes()).digest() for f in closure(sources, without))
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def code(
    script: str,
    *more: Path,
    solver: Mapping[str, Any] | None = None,
    method: Mapping[str, Any] | None = None,
) -> str:
    """A param that changes with the code a script runs. Snakemake does not follow imports.

    The grid solver and the Bayesian optimiser count unless `solver` or `method` rules them out.
    """
    unused = []
    if solver and solver["name"] != "grid":
        unused.append(PACKAGE / "solvers/grid/solver.py")
    if method and method["optimiser"] != "bayesian":
        unused.append(PACKAGE / "inference/optimisers/bayesian.py")
    scripts = (bundle.ROOT / "scripts" / f"{name}.py" for name in (script, "job"))
    return digest((*scripts, *more), tuple(unused))


def modules_of(planned: Iterable[Any]) -> set[Path]:
    """The files that hold the functions of these planned outputs, which are imported by name."""
    modules = (each.output.function.split(".")[1:-1] for each in planned)
    return {PACKAGE.joinpath(*parts).with_suffix(".py") for parts in modules}
