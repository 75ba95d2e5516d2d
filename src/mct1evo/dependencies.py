"""Which of the package's files a script runs, as a digest that changes when one of them does."""

import ast
import hashlib
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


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
