"""Files that appear whole or not at all, and never from a job that has outlived its run."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mct1evo.model.errors import StudyError

# Names a file that a run keeps for its jobs, and that the next run takes away.
PERMIT = "MCT1EVO_PERMIT"


def superseded() -> bool:
    return PERMIT in os.environ and not Path(os.environ[PERMIT]).exists()


def check_permit() -> None:
    if superseded():
        raise StudyError("the run that started this job has ended, so nothing is written")


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` once the writing has succeeded."""
    path = Path(path)
    check_permit()
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{socket.gethostname()}-{os.getpid()}.partial")
    try:
        yield partial
        # A new run takes away the permit and then the partial files, so this leaves no gap.
        check_permit()
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def remove_partial_files(folder: str | Path, of_process: int | None = None) -> None:
    writer = f".{socket.gethostname()}-{of_process}" if of_process else ""
    for parent, _, names in os.walk(folder, followlinks=True):
        for name in names:
            if name.startswith(".") and name.endswith(f"{writer}.partial"):
                Path(parent, name).unlink(missing_ok=True)
