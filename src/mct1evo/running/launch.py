"""Call the `snakemake` command in this process, with our display if a run is asked for."""

import gc
import hashlib
import logging
import os
import runpy
import shlex
import sys
import tempfile
import threading
from argparse import Namespace
from contextlib import chdir, suppress
from pathlib import Path

from platformdirs import user_cache_path

from mct1evo.running.lock import HOLDER
from mct1evo.running.study_run import STUDIES, StudyRun
from mct1evo.running.terminal import Terminal
from mct1evo.running.workers import WORKERS
from snakemake_logger_plugin_mct1evo import LogHandler


def launch(words: list[str], asked: Namespace) -> int:
    logging.raiseExceptions = False  # or a full disk costs a traceback for each message
    _find_a_cache(folder := Path(asked.directory or ".").absolute())
    if asked.may_submit:
        _avoid_quoting()
    if asked.unlock:
        (folder / HOLDER).unlink(missing_ok=True)
    wanted = not (asked.verbose or asked.logger or asked.lint)
    LogHandler.terminal = terminal = Terminal(folder, STUDIES, wanted=wanted)
    StudyRun.launched, sys.argv, status = True, ["snakemake", *words], 0
    try:
        runpy.run_module("snakemake", run_name="__main__")
    except SystemExit as end:
        if end.code not in (0, 1):  # a message, or a mistake in the command line
            raise
        status = int(end.code)
    finally:
        terminal.close()
        stopped = WORKERS.stopped
        WORKERS.stop()
        _cancel_timers()
    with chdir(STUDIES[0].base if STUDIES else "."):
        terminal.conclude(succeeded=not status, stopped=stopped)
    for study in STUDIES:
        study.lock.release()
    gc.freeze()  # or Python would walk all that Snakemake has loaded, only to exit
    return status


def _cancel_timers() -> None:
    """Snakemake's rate limiter leaves some, and Python would wait for them before it exits."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


def _find_a_cache(folder: Path) -> None:
    """Snakemake cannot start without one, and a home folder may be read-only."""
    try:
        (cache := user_cache_path("snakemake")).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=cache).close()
    except (OSError, RuntimeError):
        os.environ["XDG_CACHE_HOME"] = str(folder / ".snakemake/cache")


def _avoid_quoting() -> None:
    """Snakemake puts Python's path in a cluster's commands as it is, so a space needs a link."""
    if shlex.quote(sys.executable) != sys.executable:
        link = user_cache_path("mct1evo") / hashlib.sha256(sys.prefix.encode()).hexdigest()[:16]
        with suppress(OSError, ValueError):
            link.parent.mkdir(parents=True, exist_ok=True)
            with suppress(FileExistsError):
                link.symlink_to(sys.prefix)
            sys.executable = str(link / Path(sys.executable).relative_to(sys.prefix))
