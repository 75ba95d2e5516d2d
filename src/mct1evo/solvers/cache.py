"""Compiled kernels on disk, safe to share and safe to damage.

numba's own cache misses an edit to a callee in another file, trusts whatever it reads, and keeps
an index that two processes can race for. Here an entry is one file, named after all that went into
it and replaced in one step. One that fails its checksum is compiled and written again.
One process compiles a missing entry, while the others wait for it.
"""

import hashlib
import os
import pickle
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba

PACKAGE = Path(__file__).parents[1]
CHECKSUM = hashlib.sha256().digest_size
PATIENCE = 120  # seconds to wait for another process, which may have been suspended


def cached(compiled: Any, function: Callable[..., Any]) -> Any:
    """numba has no interface for this. If its insides have changed, each process compiles."""
    with suppress(Exception):
        from numba.core.caching import NullCache

        # Whatever else numba may ask of a cache, its own empty one answers.
        compiled._cache = type("Cache", (KernelCache, NullCache), {})(function)
        compiled.compile = compiled._cache.in_turns(compiled.compile)
    return compiled


class KernelCache:
    """Where nothing can be read or written, each process compiles for itself."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, folder = function.__name__, Path(function.__code__.co_filename).parent
        sources = [*folder.glob("*.py"), PACKAGE / "model/experiments.py"]
        sources += [*PACKAGE.glob("solvers/*.py")]
        # Read now, as the code is imported: an edit may come before the first call.
        digests = sorted({hashlib.sha256(source.read_bytes()).digest() for source in sources})
        self._code = function.__module__.encode() + b"".join(digests)
        self._turn = ExitStack()

    def in_turns(self, compile_: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap numba's `compile`, to give up the turn that `load_overload` takes, even on error."""

        def compile_in_turn(*arguments: Any, **options: Any) -> Any:
            with self._turn:
                return compile_(*arguments, **options)

        return compile_in_turn

    def load_overload(self, *arguments: Any, **_: Any) -> Any:
        with suppress(Exception):
            from numba.core.compiler import CompileResult

            signature, context = arguments
            context.refresh()
            key = self._key(signature, context.codegen())
            if not (content := recall(self._name, key)):
                self._turn.enter_context(_turn_to_compile(self._name, key))
                content = recall(self._name, key)
            if content:
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, *arguments: Any, **_: Any) -> None:
        with suppress(Exception):
            from numba.core.serialize import dumps

            signature, result = arguments
            if not result.library.has_dynamic_globals:  # an address is of no use to another process
                keep(self._name, self._key(signature, result.codegen), dumps(result._reduce()))

    def _key(self, signature: Any, codegen: Any) -> bytes:
        # The processor is the one compiled for, after NUMBA_CPU_NAME and NUMBA_CPU_FEATURES.
        return self._code + repr((signature, codegen.magic_tuple())).encode()


def recall(name: str, key: bytes) -> bytes | None:
    """`key` holds all that went into the entry."""
    try:
        path = _path(name, key)
        stored = path.read_bytes()
    except (OSError, RuntimeError):  # the second if there is no home folder
        return None
    return stored[CHECKSUM:] if stored[:CHECKSUM] == _checksum(path, stored[CHECKSUM:]) else None


def keep(name: str, key: bytes, content: bytes) -> None:
    with suppress(OSError, RuntimeError):
        path = _path(name, key)
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(f".{uuid.uuid4().hex}")
        try:
            unfinished.write_bytes(_checksum(path, content) + content)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)


@contextmanager
def _turn_to_compile(name: str, key: bytes) -> Iterator[None]:
    """Hold an entry's lock, or go on without it if the disk has no locks or the wait is too long.

    The system releases the lock of a process that dies. It only saves time, so it may be lost.
    """
    with ExitStack() as held:
        with suppress(ImportError, OSError, RuntimeError):
            path = _path(name, key).with_suffix(".lock")
            path.parent.mkdir(parents=True, exist_ok=True)
            file, deadline = held.enter_context(path.open("a")), time.monotonic() + PATIENCE
            while not _locked(file) and time.monotonic() < deadline:
                time.sleep(0.1)
        yield


def _locked(file: Any) -> bool:
    import fcntl  # not on every system

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _path(name: str, key: bytes) -> Path:
    versions = repr((sys.version_info[:2], numba.__version__, llvmlite.__version__))
    digest = hashlib.sha256(key + versions.encode()).hexdigest()[:24]
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(home, "mct1evo", f"{name}-{digest}.kernel")


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()
