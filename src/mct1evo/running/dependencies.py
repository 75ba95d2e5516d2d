"""Which of the package's files a script runs, as a digest that changes when one of them does."""

import ast
import hashlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mct1evo.data import bundle

PACKAGE = Path(__file__).resolve().parents[1]

FILES: dict[str, set[Path]] = {}  # all that each digest covers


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
    files = closure(sources, without)
    whole = hashlib.sha256(b"".join(sorted(map(_digest_of, files)))).hexdigest()[:16]
    FILES[whole] = files
    return whole


@cache
def _digest_of(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest()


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
