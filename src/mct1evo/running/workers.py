"""Processes that run one task after another, as starting xarray and numba outlasts most jobs."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mct1evo.running.task import Task

ENVIRONMENT = {
    **{f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")},
    "VECLIB_MAXIMUM_THREADS": "1",
    "HDF5_USE_FILE_LOCKING": "FALSE",  # a file has one writer, and some disks have no locks
}


class Workers:
    """As many as there are jobs at once. Each ends with this process, however that ends."""

    def __init__(self) -> None:
        self._lock, self.stopped = threading.RLock(), False
        self._all: list[Any] = []
        self._idle: list[tuple[Any, Any]] = []

    def run(self, task: Task) -> int:
        """The task's exit status, or minus the signal that ended it."""
        with self._lock:
            if self.stopped:
                return -signal.SIGTERM
            worker, pipe = self._idle.pop() if self._idle else self._start()
        try:
            pipe.send(task)
            status = pipe.recv()
        except (EOFError, OSError):
            worker.join()
            task.clear_up(worker.pid)
            return worker.exitcode or -signal.SIGTERM
        self._idle.append((worker, pipe))
        return status

    def stop(self) -> None:
        with self._lock:
            self.stopped = True
            for worker in self._all:
                worker.kill()

    def stop_on_signals(self) -> None:
        """Call this in `onstart`, by when Snakemake has set a handler that waits for the jobs."""

        def stop(*_: Any) -> None:
            if not self.stopped:  # make passes on a signal that we have had already
                self.stop()
                raise KeyboardInterrupt

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)

    def _start(self) -> tuple[Any, Any]:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        with theirs, _inheriting(ENVIRONMENT):
            (worker := context.Process(target=_serve, args=(theirs,), daemon=True)).start()
        self._all.append(worker)
        return worker, ours


WORKERS = Workers()


@contextmanager
def _inheriting(variables: dict[str, str]) -> Iterator[None]:
    """A worker loads NumPy before it runs any of our code, and idle BLAS threads spin."""
    before = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.set_threshold(200_000)  # or the collector walks all that is imported, again and again
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", line_buffering=True)  # type: ignore[union-attr]
    # Into a job's log, where `mct1evo run` finds how far it has come.
    progress, handler = logging.getLogger("mct1evo.progress"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("progress: %(message)s"))
    progress.setLevel(logging.INFO)
    progress.addHandler(handler)
    task = None

    def end_with_the_run() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        if task:
            task.clear_up(os.getpid())
        os._exit(1)

    threading.Thread(target=end_with_the_run, daemon=True).start()
    with suppress(EOFError, OSError):
        while task := pipe.recv():
            pipe.send(task.run())
            gc.collect(1)
    os._exit(0)  # unloading numba takes longer than most jobs
