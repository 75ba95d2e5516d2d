"""Files that appear whole or not at all, and never from a job that has outlived its run."""

import os
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mct1evo.model.errors import StudyError

# Names a file that a run keeps for its jobs, and that the next run takes away.
PERMIT = "MCT1EVO_PERMIT"
ENDED = "the run that started this job has ended, so nothing is written"
RECORD = "mct1evo_record"  # the attribute in which a run notes what made a NetCDF file


def check_permit() -> None:
    if PERMIT in os.environ and not Path(os.environ[PERMIT]).exists():
        raise StudyError(ENDED)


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
    except (OSError, RuntimeError):  # NetCDF has other words for it, such as "Permission denied"
        if shutil.disk_usage(path.parent).free < 2**20:
            raise StudyError(f"{path}: cannot be written: the disk is full") from None
        raise
    finally:
        partial.unlink(missing_ok=True)


def remove_partial_files(folder: str | Path, of_process: int | None = None) -> None:
    writer = f".{socket.gethostname()}-{of_process}" if of_process else ""
    for parent, _, names in os.walk(folder, followlinks=True):
        for name in names:
            if name.startswith(".") and name.endswith(f"{writer}.partial"):
                Path(parent, name).unlink(missing_ok=True)
