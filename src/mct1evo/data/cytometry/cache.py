"""Summaries of FCS files, kept between runs, because each job reads the measurements again.

A summary is filed under the digest of the file's content, the settings and our code, so it cannot
go stale. Only the digest is looked up by the file's state. That includes the time of the last
change of status, which every write moves and no program can set back.
"""

import hashlib
import json
import os
import stat
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from mct1evo.data.cytometry.statistics import Summary

MAX_FILE_BYTES = 2_000_000_000
_SETTLED_SECONDS = 2  # a second write within one tick of the disk's clock would not show
_EDGE_BYTES = 16_384


def summary_of(path: Path, settings: dict[str, Any]) -> Summary:
    """Return the summary of a file's events. Raises OSError, or ValueError with the cause."""
    return Summary(*_kept("summarise", path, settings))


def stains_in(path: Path, text: bool) -> dict[str, str]:
    """Return the stain of each of a file's channels. Raises as `summary_of` does."""
    return dict(_kept("stains_of", path, {"text": text}))


def _kept(function: str, path: Path, settings: dict[str, Any]) -> Any:
    """Return what a function of `events` makes of the file's content."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise ValueError("not a file")
    if status.st_size > MAX_FILE_BYTES:
        raise ValueError(f"larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB")
    state, settled = _state(path), time.time() - status.st_ctime > _SETTLED_SECONDS
    if (digest := _load(state)) and (found := _load(_key(digest, function, settings, _code()))):
        return found
    content = path.read_bytes()
    digest = hashlib.sha256(content).hexdigest()
    key = _key(digest, function, settings, _code())
    if not (found := _load(key)):
        from mct1evo.data.cytometry import events  # with numpy and scipy

        found = getattr(events, function)(content, **settings)
        _save(key, found)
    if settled and _state(path) == state:
        _save(state, digest)
    return found


def _state(path: Path) -> str:
    """The file's two ends are in it too, for disks that keep no true time of change."""
    with path.open("rb") as stream:
        status, start = os.fstat(stream.fileno()), stream.read(_EDGE_BYTES)
        stream.seek(max(0, status.st_size - _EDGE_BYTES))
        ends = hashlib.sha256(start + stream.read()).hexdigest()
    times = status.st_mtime_ns, status.st_ctime_ns
    return _key(str(path.resolve()), status.st_ino, status.st_size, times, ends)


@cache
def _code() -> str:
    files = sorted(Path(__file__).parent.glob("*.py"))
    return _key([file.read_text(encoding="utf-8") for file in files])


def _key(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _folder() -> Path | None:
    """The user's, never the study's, which may be read-only. Without one, nothing is kept."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    user = os.getuid() if hasattr(os, "getuid") else 0  # on Windows, every file's st_uid is 0
    temporary = Path(tempfile.gettempdir(), f"mct1evo-cytometry-{user}")
    for folder in (Path(home, "mct1evo", "cytometry"), temporary):
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.stat().st_uid == user and os.access(folder, os.W_OK):
                return folder
    return None


def _load(key: str) -> Any:
    """None for an entry that is missing or damaged."""
    if folder := _folder():
        with suppress(OSError, ValueError, TypeError):
            value, check = json.loads((folder / key).read_bytes())
            return value if check == _key(key, value) else None
    return None


def _save(key: str, value: Any) -> None:
    if folder := _folder():
        with suppress(OSError):
            with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
                json.dump([value, _key(key, value)], draft)
            Path(draft.name).replace(folder / key)
