"""What `mct1evo run` shows: progress, then notes and warnings, the answer and the pages' paths."""

import logging
import re
import sys
import time
from bisect import bisect
from functools import partial
from itertools import accumulate
from pathlib import Path
from statistics import fmean
from typing import Any

from rich.console import Console
from snakemake_interface_logger_plugins.common import LogEvent

from mct1evo.running.freshness import Judge, some
from mct1evo.running.progress import Display, Progress
from mct1evo.running.records import ANSWER, REPORT, REPRODUCTION, RESULTS

MOST_NOTE_LINES, MOST_FAILURES, MOST_LINES = 25, 5, 20
OWN_OUTPUT = ("dryrun", "verbose", "quiet", "printshellcmds", "debug_dag")
COLOURS = {"note": "cyan", "warning": "yellow", "error": "bold red"}


class Terminal:
    """Unless it is `shown` in place of Snakemake's log, it only adds its warnings to that."""

    def __init__(self, folder: Path, studies: list[Any], *, wanted: bool) -> None:
        plain = not sys.stderr.isatty()
        self.console = Console(
            stderr=True,
            force_terminal=False if plain else None,
            soft_wrap=plain,
            markup=False,
            emoji=False,
            highlight=False,
        )
        self.folder, self.studies = folder, studies
        self.shown, self.quiet = wanted, False
        self.started, self.is_a_run = time.monotonic(), False
        self.display: Display | None = None
        self.progress = Progress({})
        self.reproducing: int | None = None  # the job that writes that page
        self.logs: dict[int, list[str]] = {}
        self.remarks: list[str] = []
        self.notes: list[str] = []
        self.errors: list[str] = []
        self.failures: dict[int, list[str]] = {}

    def takes_over(self, settings: Any) -> bool:
        """Not if an option asks for Snakemake's own output, or for less than ours."""
        self.console.no_color |= settings.nocolor
        self.quiet = bool(settings.quiet)
        self.shown &= not any(getattr(settings, name) for name in OWN_OUTPUT)
        return self.shown

    def hear(self, record: logging.LogRecord) -> None:
        about: dict[str, Any] = vars(record)
        match about.get("event"):
            case LogEvent.WORKFLOW_STARTED:
                self.is_a_run = True
            case LogEvent.RUN_INFO if "stats" in about and not self.display:
                self.progress = Progress(self._expected(about["stats"]))
                self.display = Display(self.progress, self.console)
            case LogEvent.JOB_INFO:
                self._start(about)
            case LogEvent.JOB_FINISHED:
                self.progress.finish(job := about["job_id"])
                self.failures.pop(job, None)  # a retry has made up for it
                self.notes += self._logged(self.logs.get(job, []), "warning: ")
                if job == self.reproducing:
                    self._announce()
            case LogEvent.JOB_ERROR:
                self._fail(about)
            case _ if record.levelno >= logging.ERROR:
                self.errors.append(record.getMessage())
            case _ if record.levelno >= logging.WARNING:
                self.notes.append(record.getMessage())
            case _ if record.levelno >= logging.INFO:
                self.remarks.append(record.getMessage())

    def close(self) -> None:
        if self.display:
            self.display.close()

    def conclude(self, *, succeeded: bool, stopped: bool) -> None:
        ran = [s for s in self.studies[:1] if succeeded and s.lock.is_held and not self.quiet]
        current = self._take_stock(ran[0]) if ran else set()
        if self.shown and succeeded:
            self._say(self._summary() if self.is_a_run else "\n".join(filter(None, self.remarks)))
        notes = list(dict.fromkeys(self.notes))  # with their line breaks: some hold YAML to paste
        shown = bisect(list(accumulate(note.count("\n") + 1 for note in notes)), MOST_NOTE_LINES)
        for note in notes[:shown]:
            self._say(note)
        if more := len(notes) - shown:
            self._say(f"... and {more} more, which --verbose shows.")
        if stopped:
            self._say("Stopped. Finished jobs are kept, and the same command goes on from them.")
        elif not succeeded:
            self._explain()
        elif self.shown and ran:
            self._answer(ran[0].shelf, current)

    def _expected(self, counts: dict[str, int]) -> dict[str, list[float]]:
        """The seconds of each rule's jobs, as far as they can be told before these start."""
        known: dict[str, list[float]] = {}
        for study in self.studies:
            for job in list(study.planned.values()):
                if job.due and (seconds := study.rules.by_name[job.rule].seconds):
                    known.setdefault(job.rule, []).append(seconds(job.wildcards.values()))
        rules = counts.keys() - {"total", "all"}
        return {rule: [fmean(known.get(rule, [1]))] * counts[rule] for rule in rules}

    def _start(self, about: dict[str, Any]) -> None:
        job, rule = about["jobid"], about["rule_name"]
        if not about["output"]:  # a target, and no work
            self.progress.waiting.pop(rule, None)
            return
        self.logs[job] = about["log"]
        if rule == "reproduce":
            self.reproducing = job
        name, seconds = (
            [rule, *filter(None, about["wildcards"].values())],
            about["resources"].get("seconds"),
        )
        self.progress.start(
            job, " ".join(name).replace("/ ", "/"), seconds, partial(self._share_done, job)
        )

    def _announce(self) -> None:
        """Name the page while other jobs go on. Every run that has it names it at its end."""
        if self.shown and self.progress.jobs() > len(self.progress.took):
            self._say(f"Ready to read: {self.studies[0].shelf.address(REPRODUCTION)}")

    def _share_done(self, job: int) -> float:
        told = self._logged(self.logs[job], "progress: ")
        found = re.fullmatch(r"progress: (\d+)%", told[-1]) if told else None
        return int(found[1]) / 100 if found else 0

    def _fail(self, about: dict[str, Any]) -> None:
        job, logs = about["jobid"], about["log"]
        name = self.progress.give_up(job) or about["rule_name"]
        # With a storage plugin, the log is not at hand.
        heard = [line for line in self.remarks if line.startswith(f"error: {about['rule_name']}: ")]
        if said := self._logged(logs, "error: ") or heard:
            cause = said[-1].split(": ", 2)[-1]
        else:  # the cause is with the cluster, or with Snakemake
            cause = " ".join((about["rule_msg"] or _cause("".join(self.errors[-1:]))).split())
        self.failures[job] = [f"error: {name} failed: {cause}", f"  log: {', '.join(logs)}"]

    def _logged(self, logs: list[str], start: str) -> list[str]:
        """From the job's own log, which is how a job on a cluster is heard too."""
        try:
            lines = (self.folder / logs[0]).read_text("utf-8", "replace").splitlines()
        except (OSError, IndexError):
            return []
        return [line for line in lines if line.startswith(start)]

    def _take_stock(self, study: Any) -> set[str]:
        """A cluster's nodes read the config for themselves, and it may have been edited since."""
        idle = self.shown and not self.progress.took
        judge = study.judge if idle else Judge(study.shelf, study.rules.describe)
        current = {name for name in study.planned if judge.is_current(name)}
        if outdated := {job.rule for name, job in study.planned.items() if name not in current}:
            self.notes.insert(
                0, f"warning: not current yet, so run again: {some(sorted(outdated))}"
            )
        elif REPORT in current and (others := _leftovers(current)):
            note = "note: Not part of this run, so they may be from earlier data or settings: "
            self.notes.append(note + some(others))
        return current

    def _summary(self) -> str:
        if not (jobs := len(self.progress.took)):
            return "Nothing to be done: every result is current."
        took = time.monotonic() - self.started
        return f"Ran {jobs} job{'s' * (jobs > 1)} in {Display.duration(took)}."

    def _explain(self) -> None:
        for lines in list(self.failures.values())[:MOST_FAILURES]:
            self._say("\n".join(lines))
        if (more := len(self.failures) - MOST_FAILURES) > 0:
            self._say(f"... and {more} more jobs failed.")
        if not self.failures:
            causes = "\n".join(dict.fromkeys(map(_cause, self.errors)))
            for line in causes.splitlines()[:MOST_LINES]:
                self._say(line)

    def _answer(self, shelf: Any, current: set[str]) -> None:
        if ANSWER in current:
            answer = _printable(shelf.fetch(ANSWER).read_text("utf-8"))
            print("", *answer.strip().splitlines()[:MOST_LINES], "", sep="\n")
        for title, page in (("Reproduction", REPRODUCTION), ("Report", REPORT)):
            if page in current:
                print(f"{title}: {shelf.address(page)}", flush=True)

    def _say(self, message: str) -> None:
        if message:
            text = self.console.render_str(_printable(message))
            kind = message.partition(": ")[0]
            text.stylize(COLOURS.get(kind, ""), 0, len(kind) + 1)
            self.console.print(text, soft_wrap=True)


def _leftovers(made: set[str]) -> list[str]:
    """For the user to delete. Batches of refits may serve again, and results/own is the user's."""
    found = (f for kind in ("csv", "png", "nc") for f in sorted(RESULTS.rglob(f"*.{kind}")))
    names = [file.as_posix() for file in found if not {"batches", "own"} & {*file.parts}]
    return [name for name in names if name not in made]


def _cause(error: str) -> str:
    """Of a traceback, its last line."""
    return f"error: {error.strip().splitlines()[-1]}" if "Traceback (most" in error else error


def _printable(text: str) -> str:
    """Names from a lab's file are in the messages, and must not steer the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
