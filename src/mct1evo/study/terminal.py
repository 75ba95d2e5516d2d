"""What `mct1evo run` shows: progress, then notes and warnings, the answer and the report's path.

This module is a Snakemake logger plugin.
"""

import logging
import re
import sys
import time
from bisect import bisect
from itertools import accumulate
from pathlib import Path
from typing import Any

from rich.console import Console
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from mct1evo.study.progress import Display, Progress
from mct1evo.study.records import ANSWER, REPORT

MOST_NOTE_LINES, MOST_FAILURES, MOST_LINES = 25, 5, 20
COLOURS = {"note": "cyan", "warning": "yellow", "error": "bold red"}


class LogHandler(LogHandlerBase):
    writes_to_stream = has_filter = has_formatter = True
    writes_to_file = needs_rulegraph = False

    def __post_init__(self) -> None:
        plain = not sys.stderr.isatty()
        self.console = Console(
            stderr=True,
            force_terminal=False if plain else None,
            no_color=self.common_settings.nocolor or None,
            soft_wrap=plain,
            markup=False,
            emoji=False,
            highlight=False,
        )
        self.started: float | None = None
        self.folder = Path()
        self.display: Display | None = None
        self.progress = Progress({})
        self.logs: dict[int, list[str]] = {}
        self.remarks: list[str] = []
        self.notes: list[str] = []
        self.errors: list[str] = []
        self.failures: dict[int, list[str]] = {}
        self.current: set[str] | None = None
        self.stopped = self.closed = False

    def emit(self, record: logging.LogRecord) -> None:
        about: dict[str, Any] = vars(record)
        match about.get("event"):
            case LogEvent.WORKFLOW_STARTED:
                self.started, self.folder = time.monotonic(), Path(about["cwd"])
            case LogEvent.JOB_INFO:
                self.logs[about["jobid"]] = about["log"]
                name = " ".join([about["rule_name"], *about["wildcards"].values()])
                self.progress.start(about["jobid"], name)
            case LogEvent.JOB_FINISHED:
                self._finish(about["job_id"])
            case LogEvent.JOB_ERROR:
                self._fail(about)
            case _ if "expected" in about:
                self.progress = Progress(about["expected"])
                self.display = Display(self.progress, self.console)
            case _ if "current" in about:
                self.current = about["current"]
            case _ if "stopped" in about:
                self.stopped = True
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(record.getMessage())
            case _ if record.levelno >= logging.WARNING:
                self.notes.append(record.getMessage())
            case _:
                self.remarks.append(record.getMessage())

    def close(self) -> None:
        if not self.closed:
            self.closed = True
            if self.display:
                self.display.close()
            self._conclude()
        super().close()

    def _finish(self, job: int) -> None:
        self.progress.finish(job)
        self.failures.pop(job, None)  # a retry has made up for it
        self.notes += self._logged(self.logs[job], "warning: ")

    def _fail(self, about: dict[str, Any]) -> None:
        job, logs = about["jobid"], about["log"]
        name = self.progress.give_up(job) or about["rule_name"]
        said = self._logged(logs, "error: ")
        if said:
            cause = said[-1].split(": ", 2)[-1]
        else:  # the cause is with the cluster, or with Snakemake
            cause = " ".join((about["rule_msg"] or "".join(self.errors[-1:])).split())
        self.failures[job] = [f"error: {name} failed: {cause}", f"  log: {', '.join(logs)}"]

    def _logged(self, logs: list[str], start: str) -> list[str]:
        """From the job's own log, which is how a job on a cluster is heard too."""
        try:
            lines = (self.folder / logs[0]).read_text("utf-8", "replace").splitlines()
        except (OSError, IndexError):
            return []
        return [line for line in lines if line.startswith(start)]

    def _conclude(self) -> None:
        if self.started is None:  # not a run, but --unlock or the like
            self._say("\n".join(filter(None, self.remarks)))
        if self.current is not None:
            self._say(self._summary())
        notes = list(dict.fromkeys(self.notes))  # with their line breaks: some hold YAML to paste
        shown = bisect(list(accumulate(note.count("\n") + 1 for note in notes)), MOST_NOTE_LINES)
        for note in notes[:shown]:
            self._say(note)
        if more := len(notes) - shown:
            self._say(f"... and {more} more, which --verbose shows.")
        if self.stopped:
            self._say("Stopped. Finished jobs are kept, and the same command goes on from them.")
        elif self.current is None:
            self._explain()
        else:
            self._answer(self.current)

    def _summary(self) -> str:
        if not (jobs := len(self.progress.expected)):
            return "Nothing to be done: every result is current."
        took = time.monotonic() - (self.started or 0)
        return f"Ran {jobs} job{'s' * (jobs > 1)} in {Display.duration(took)}."

    def _explain(self) -> None:
        for lines in list(self.failures.values())[:MOST_FAILURES]:
            self._say("\n".join(lines))
        if (more := len(self.failures) - MOST_FAILURES) > 0:
            self._say(f"... and {more} more jobs failed.")
        if not self.failures:
            for line in "\n".join(self.errors).splitlines()[:MOST_LINES]:
                self._say(line)

    def _answer(self, current: set[str]) -> None:
        if ANSWER in current:
            answer = _printable((self.folder / ANSWER).read_text("utf-8")).strip().splitlines()
            print("", *answer[:MOST_LINES], "", sep="\n")
        if REPORT in current:
            print(f"Report: {self.folder / REPORT}", flush=True)

    def _say(self, message: str) -> None:
        if message:
            text = self.console.render_str(_printable(message))
            kind = message.partition(": ")[0]
            text.stylize(COLOURS.get(kind, ""), 0, len(kind) + 1)
            self.console.print(text, soft_wrap=True)


def _printable(text: str) -> str:
    """Names from a lab's file are in the messages, and must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
