"""Compile a kernel once, and keep it in a cache that is safe to share.

numba's own cache misses an edit to a callee in another file, and nodes with different processors
can overwrite each other's entries. So each version of the sources gets a folder for each processor.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding

from mct1evo.model.elementary import FAST_MATH


def helper(function: Callable[..., Any]) -> Any:
    """A compiled function that only other compiled functions call."""
    unwrapped: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(
        function, error_model="numpy", fastmath=FAST_MATH, forceinline=True, **unwrapped
    )


def pasted(function: Callable[..., Any]) -> Any:
    """A large helper with one caller. Compiled on its own too, it would be optimised twice."""
    return numba.njit(function, inline="always")


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls. It may call into its own folder and `model`."""
    folder = _cache_folder(Path(function.__code__.co_filename))
    previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        return numba.njit(
            function, cache=folder is not None, error_model="numpy", fastmath=FAST_MATH
        )
    finally:
        numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]


def _cache_folder(source: Path) -> Path | None:
    """None where nothing can be written: each process then compiles for itself."""
    package = Path(__file__).parents[1]
    digest = hashlib.sha256(binding.get_host_cpu_features().flatten().encode())
    digest.update(f"{binding.get_host_cpu_name()} {numba.__version__}".encode())
    for path in sorted({*source.parent.glob("*.py"), *package.glob("model/*.py"), Path(__file__)}):
        digest.update(path.read_bytes())
    try:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        folder = Path(home, "mct1evo", digest.hexdigest()[:16])
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None
