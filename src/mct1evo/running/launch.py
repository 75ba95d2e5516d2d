"""Start Snakemake in this process, with our display if a run is what is asked for."""

import gc
import hashlib
import logging
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from mct1evo.running.engine import LOG, command_line
from mct1evo.running.lock import HOLDER
from mct1evo.running.terminal import Terminal

# Each asks for Snakemake's own output, or for less than ours.
OWN_OUTPUT = ("dryrun", "verbose", "quiet", "logger", "printshellcmds", "debug_dag", "lint")


def launch(words: Sequence[str]) -> int:
    gc.set_threshold(200_000)  # or the collector walks all that is imported, again and again
    logging.raiseExceptions = False  # or a full disk costs a traceback for each message
    from snakemake.settings.types import RerunTrigger

    from mct1evo.running.steps import OWN_RULES, STUDIES, WORKERS

    if not (parsed := command_line([*words])):
        return subprocess.call([sys.executable, "-P", "-m", "snakemake", *words])
    options, carry_out = parsed
    folder = Path(options.directory or ".").absolute()
    _find_a_cache(folder)
    if options.executor not in (None, "local", "dryrun", "touch"):
        _avoid_quoting()
        options.keep_incomplete = True  # or a job of a killed run may remove a later run's result
    if not (folder / OWN_RULES).exists():
        options.rerun_triggers = {RerunTrigger.MTIME}  # the records know all the rest
        options.ignore_incomplete = True
    if options.unlock:
        (folder / HOLDER).unlink(missing_ok=True)
    shown = not any(getattr(options, name) for name in OWN_OUTPUT)
    if words.count("--verbose") == 1:
        options.verbose = False  # its debugging messages take a second --verbose
    terminal = Terminal(folder, STUDIES, shown=shown, colour=not options.nocolor)

    def stop(*_: Any) -> None:
        if not WORKERS.stopped:  # make passes on a signal that we have had already
            WORKERS.stop()
            raise KeyboardInterrupt

    def listen(record: logging.LogRecord) -> bool:
        if "stats" in vars(record):  # after Snakemake has set its own, which waits for the jobs
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, stop)
        if shown:
            terminal.hear(record)
            for handler in LOG.handlers:
                if not isinstance(handler, logging.FileHandler):  # .snakemake/log keeps all
                    handler.addFilter(_never)
        return not shown or bool(LOG.handlers)

    LOG.addFilter(listen)
    try:
        succeeded = carry_out()
    finally:
        terminal.close()
        stopped = WORKERS.stopped
        WORKERS.stop()
    with chdir(STUDIES[0].base if STUDIES else "."):
        terminal.conclude(succeeded=succeeded, stopped=stopped, quiet=bool(options.quiet))
    for study in STUDIES:
        if study.lock:
            study.lock.release()
    return 0 if succeeded else 1


def _never(_: logging.LogRecord) -> bool:
    return False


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


if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
