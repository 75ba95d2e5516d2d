"""One run at a time in a study folder, and the clearing up after a run that was killed."""

import atexit
import os
import shutil
import socket
from contextlib import suppress
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from mct1evo.model.errors import StudyError
from mct1evo.running.records import RESULTS
from mct1evo.writing import remove_partial_files

STATE = Path(".snakemake/mct1evo")
HOLDER, PERMITS = STATE / "holder", STATE / "permits"


class Lock:
    """The system's lock dies with its run. The run's jobs write only while its permit stands."""

    def __init__(self, folder: Path, run: str) -> None:
        self._folder, self.is_held = folder.absolute(), False
        self._holder, self._lock = self._folder / HOLDER, FileLock(self._folder / STATE / "lock")
        self.permit = self._folder / PERMITS / run

    def acquire(self) -> None:
        if self._is_taken():
            raise StudyError(
                f"{self._folder} cannot be locked: another run is at work there. If it was "
                "killed on another host, call `mct1evo run --unlock` in that folder"
            )
        self._holder.write_text(f"{os.getpid()} {socket.gethostname()}", encoding="utf-8")
        self.is_held = True
        atexit.register(self.release)
        shutil.rmtree(self.permit.parent, ignore_errors=True)
        remove_partial_files(self._folder / RESULTS)
        self.permit.parent.mkdir(exist_ok=True)
        self.permit.touch()

    def release(self) -> None:
        if self.is_held:
            atexit.unregister(self.release)
            self._holder.unlink(missing_ok=True)
            self._lock.release()
            self.is_held = False

    def _is_taken(self) -> bool:
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            return True
        except OSError:  # a disk without locks
            pass
        with suppress(FileNotFoundError, ValueError):
            process, host = self._holder.read_text("utf-8").split(" ", 1)
            # On some shared disks, a lock held on another host cannot be seen.
            unseen = not self._lock.is_locked and psutil.pid_exists(int(process))
            return unseen or host != socket.gethostname()
        return False
