"""A run's hold on the study folder, and the clearing up after a run that was killed."""

import fcntl
import os
import shutil
import socket
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from mct1evo.study.records import RESULTS
from mct1evo.study.writing import PERMIT, remove_partial_files

STATE = Path(".snakemake")
PERMITS = STATE / "permits"


@contextmanager
def claimed(*, dry_run: bool) -> Iterator[None]:
    """A live run holds a lock that dies with it. Its jobs write only while its permit stands."""
    STATE.mkdir(exist_ok=True)
    (STATE / "running").touch()
    with (STATE / "running").open("r+") as claim:
        if _alone(claim) and not dry_run:
            (STATE / "running").write_text(socket.gethostname())
            shutil.rmtree(PERMITS, ignore_errors=True)
            remove_partial_files(RESULTS)
        with suppress(OSError):
            fcntl.flock(claim, fcntl.LOCK_UN if dry_run else fcntl.LOCK_SH)
        if not dry_run:
            PERMITS.mkdir(exist_ok=True)
            (permit := PERMITS / uuid.uuid4().hex).touch()
            os.environ[PERMIT] = str(permit.absolute())
        try:
            yield
        finally:
            os.environ.pop(PERMIT, None)


def _alone(claim: TextIO) -> bool:
    """Whether no other run is at work here. Snakemake's lock is dropped if its run is dead."""
    try:
        fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:  # a disk without locks
        pass
    else:
        # On some shared disks, a lock held on another host cannot be seen.
        if claim.read() == socket.gethostname():
            for lock in STATE.glob("locks/*.lock"):
                lock.unlink()
    return not any(STATE.glob("locks/*.lock"))
