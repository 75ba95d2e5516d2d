"""Timestamps that tell Snakemake what the records say.

Each job has one more input, the file `due`, which is newer than any result and is `ancient` unless
the job is due.
"""

import os
import sys
import time
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local

from mct1evo.running.freshness import Job
from mct1evo.running.lock import STATE
from mct1evo.running.shelf import Shelf

DUE = (STATE / "due").as_posix()
DRY_DUE = f"{DUE}-in-a-dry-run"


class Timestamps:
    """Until `begin`, which a dry run never calls, it changes none of the study's."""

    def __init__(self, shelf: Shelf) -> None:
        self._shelf, self._due = shelf, shelf.folder / DUE
        self._began: float | None = None  # by the disk's clock
        # Now, as Snakemake lists a folder only once.
        for file in (self._due, shelf.folder / DRY_DUE):
            if not file.exists():
                file.parent.mkdir(parents=True, exist_ok=True)
                file.touch()
        if shelf.provider and not shelf.fetch(DUE).exists():
            shelf.store(DUE, self._due)

    def begin(self, run: str) -> None:
        """Make `due` new, for a run that holds the lock."""
        self._due.write_text(run)  # Snakemake also compares checksums
        if self._shelf.provider:
            self._shelf.store(DUE, self._due)
        self._began = self._due.stat().st_mtime

    def due_input(self, job: Job) -> Any:
        if not job.due:
            return ancient(DUE)
        # A `local` input would keep the job off a cluster that shares no disk.
        return DUE if self._began else local(self._for_a_dry_run)

    def result_inputs(self, job: Job, paths: list[str]) -> list[Any]:
        """Hide the timestamps that would mislead a dry run, which must not change them."""
        hidden = [] if self._began or job.due else self._newer_inputs(job)
        return [ancient(path) if path in hidden else path for path in paths]

    def align(self, job: Job) -> None:
        """Date a job's outputs as its records say."""
        if self._began:
            for file, modified in self._times(job.outputs).items():
                if job.due and modified >= self._began:
                    _touch(file, self._began - 2)
                elif not job.due and (modified > self._began or self._newer_inputs(job)):
                    _touch(file)

    def bring_back(self, file: Path) -> None:
        """Date a file from the future now, as Snakemake fails a job that reads one."""
        if self._began and file.exists() and file.stat().st_mtime > self._began:
            _touch(file)

    @cached_property
    def _for_a_dry_run(self) -> str:
        """A file of its own, so as not to disturb a run that is at work."""
        _touch(file := self._shelf.folder / DRY_DUE, time.time() + 1e8)
        return file.as_posix()

    def _newer_inputs(self, job: Job) -> list[str]:
        oldest = min(self._times(job.outputs).values(), default=0)
        return [
            name for name in job.inputs if any(t > oldest for t in self._times([name]).values())
        ]

    def _times(self, names: list[str]) -> dict[Path, float]:
        files = [] if self._shelf.provider else [self._shelf.folder / name for name in names]
        return {file: file.stat().st_mtime for file in files if file.exists()}


def _touch(file: Path, when: float | None = None) -> None:
    try:
        os.utime(file, None if when is None else (when, when))
    except OSError as error:
        sys.exit(f"error: {file}: its timestamp cannot be set: {error.strerror}")
