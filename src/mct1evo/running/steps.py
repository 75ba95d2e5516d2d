"""What our rules call, so that records decide what is due and scripts run in workers.

Snakemake goes by timestamps. So each job has one more input, the file `due`, which is newer than
any result and is `ancient` unless the job is due. No rule is touched that does not call `tracked`.
"""

import os
import signal
import sys
import time
import uuid
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NoReturn

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient, local
from snakemake.logging import logger

from mct1evo.data import bundle
from mct1evo.model.errors import StudyError
from mct1evo.running import dependencies, records, resources
from mct1evo.running.engine import Engine, give_reasons
from mct1evo.running.freshness import Job, Judge
from mct1evo.running.lock import PERMITS, STATE, Lock
from mct1evo.running.shelf import Shelf
from mct1evo.running.task import Named, Task
from mct1evo.running.workers import Workers
from mct1evo.writing import ENDED, PERMIT

RUN = "MCT1EVO_RUN"  # names the permit; `envvars:` carries it to a cluster's nodes
DUE = (STATE / "due").as_posix()
DRY_DUE = f"{DUE}-in-a-dry-run"
WORKERS = Workers()
STUDIES: list["Steps"] = []


class Steps:
    launched = False  # by `mct1evo run`, so that the process and its signals are ours

    def __init__(self, workflow: Any, rules: Any, scripts: Path = bundle.ROOT / "scripts") -> None:
        self.engine, self.rules, self.scripts = Engine(workflow), rules, scripts
        self.base, self.shelf = Path.cwd(), Shelf(self.engine, rules.config_file.input[0])
        folder = self.shelf.folder
        self.home = folder if (folder / bundle.CONFIG).exists() else Path()
        self.seed = 0
        self.lock: Lock | None = None
        self.judge = Judge(self.shelf, self.describe, self._align)
        # Each `use rule` of a module reads the Snakefile again.
        self._first = next((s for s in STUDIES if s.shelf.folder == folder), self)
        self.planned: dict[str, Job] = getattr(self._first, "planned", {})  # by output
        self.seconds: dict[str, Callable[..., int]] = {}
        self._inputs: dict[str, dict[str, Any]] = {}
        self._due = folder / DUE
        for file in (self._due, folder / DRY_DUE):  # now, as Snakemake lists a folder only once
            if not file.exists():
                file.parent.mkdir(parents=True, exist_ok=True)
                file.touch()
        if self.shelf.provider and not self.shelf.fetch(DUE).exists():
            self.shelf.store(DUE, self._due)
        if self.engine.is_main and not STUDIES:
            os.environ[RUN] = uuid.uuid4().hex
        self.permit = self.base / folder / PERMITS / os.environ.setdefault(RUN, "unknown")
        STUDIES.append(self)
        give_reasons(self._reason_for)

    def tracked(self, rule: str, *files: Any, **named: Any) -> dict[str, Callable[..., Any]]:
        """A rule's inputs. Those under `read` are data, and need a param that digests them."""
        self._inputs[rule] = ({"files": files} if files else {}) | named
        return {key: partial(self._input, rule, key) for key in [*self._inputs[rule], "due"]}

    def request(self, rule: str, *arguments: Any, **options: Any) -> dict[str, Any]:
        asked = resources.request(*arguments, **options)
        self.seconds[rule] = asked["seconds"]
        return asked

    def stop_on_signals(self) -> None:
        """For `onstart`. By then Snakemake has set its own handler, which waits for the jobs."""

        def stop(*_: Any) -> None:
            if not WORKERS.stopped:  # make passes on a signal that we have had already
                WORKERS.stop()
                raise KeyboardInterrupt

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)

    def state(self, name: str) -> str:
        return "current" if self.judge.is_current(name) else "OUTDATED"

    def describe(self, rule: str, wildcards: dict[str, str]) -> Job:
        given = Named(wildcards)
        paths = {key: _flat(_filled(value, given)) for key, value in self._inputs[rule].items()}
        declared = getattr(self.rules, rule)
        params = {name: v(given) if callable(v) else v for name, v in declared.params.items()}
        data = [self.base / self.home / file for file in paths.pop("read", [])]
        for file in data:
            if not file.exists():
                sys.exit(f"error: {file}: not found")
            if self._now and file.stat().st_mtime > self._now:
                _touch(file)  # Snakemake fails a job whose input is dated in the future
        watched = [*data, *dependencies.FILES.get(params.get("code", ""), ())]
        outputs = [self.shelf.name_of(str(path).format(**wildcards)) for path in declared.output]
        edits = {file: file.stat().st_mtime_ns for file in watched}
        return Job(rule, wildcards, _flat(paths.values()), outputs, params, edits)

    def perform(
        self, script: str, input: Any, output: Any, params: Any, wildcards: Any, log: Any
    ) -> None:
        """The body of a rule: run this script of ours, and record what it makes."""
        outputs = self._names(output)
        if not (job := self.planned.get(outputs[0])) or {*job.inputs} - {*self._names(input)}:
            _fail(script, log[0], f"{output[0]}: its rule's files can be moved only by a `prefix`")
        for name in job.inputs * self.engine.is_main:
            if name not in self.planned and not self.judge.is_current(name):
                _fail(job.rule, log[0], f"{name}: it is not current, and this run does not make it")
        given = Named(job.wildcards)
        inputs = {key: _filled(value, given) for key, value in self._inputs[job.rule].items()}
        task = Task(
            rule=job.rule,
            script=self.scripts / f"{script}.py",
            home=self.base / self.home,
            root=self.base / self.shelf.root,
            log=self.base / log[0],
            input=Named(inputs, _flat(inputs.values())),
            output=Named({key: self._names([path])[0] for key, path in output.items()}, outputs),
            params=Named(dict(params.items())),
            wildcards=Named(dict(wildcards.items())),
            seed=self.seed,
            reads=job.inputs,
            watched=job.watched,
            environment={PERMIT: str(self.permit)} if self.engine.shares_the_folder else {},
        )
        status = WORKERS.run(task)
        self._leave_if_superseded()
        if status < 0:
            _fail(job.rule, log[0], f"ended by {signal.Signals(-status).name}")
        for line in task.log.read_text("utf-8", "replace").splitlines():
            if not line.startswith(("done: ", "progress: ")):
                (logger.warning if line.startswith("warning: ") else logger.info)(line)
        if status:
            raise WorkflowError(f"{job.rule} failed; its log is {log[0]}")
        for name in filter(None, map(records.beside, outputs)):
            if self.shelf.provider and (task.root / name).exists():
                self.shelf.store(name, task.root / name)
                (task.root / name).unlink()

    def _input(self, rule: str, key: str, wildcards: Any) -> Any:
        values = dict(wildcards.items())
        if self.engine.is_main:
            job = self.judge.job(rule, values)
        else:
            self._leave_if_superseded()
            job = self.describe(rule, values)
        self.planned |= dict.fromkeys(job.outputs, job)
        if key == "due":
            # A `local` input would keep the job off a cluster that shares no disk.
            if not job.due:
                return ancient(DUE)
            return DUE if self._now else local(self._for_a_dry_run)
        paths = _filled(self._inputs[rule][key], Named(values))
        if key == "read":
            return ancient(local([(self.home / file).as_posix() for file in _flat(paths)]))
        # A dry run must leave the timestamps as they are, so it hides those that would mislead.
        hidden = [] if self._now or job.due else self._newer_inputs(job)
        return [ancient(path) if path in hidden else path for path in _flat(paths)]

    @cached_property
    def _now(self) -> float | None:
        """The disk's time when the run took the folder. None if this process starts no jobs."""
        if self._first is not self:
            return self._first._now
        if not self.engine.starts_jobs:
            return None
        try:
            self.lock = Lock(self.shelf.folder, self.permit.name)
            self._due.write_text(self.permit.name)  # Snakemake also compares checksums
        except (StudyError, OSError) as error:
            sys.exit(f"error: {error}")
        if self.shelf.provider:
            self.shelf.store(DUE, self._due)
        return self._due.stat().st_mtime

    @cached_property
    def _for_a_dry_run(self) -> str:
        """It must not disturb a run that is at work."""
        _touch(file := self.shelf.folder / DRY_DUE, time.time() + 1e8)
        return file.as_posix()

    def _align(self, job: Job) -> None:
        """Make the timestamps say what the records say."""
        if self._now:
            for file, modified in self._times(job.outputs).items():
                if job.due and modified >= self._now:
                    _touch(file, self._now - 2)
                elif not job.due and (modified > self._now or self._newer_inputs(job)):
                    _touch(file)

    def _newer_inputs(self, job: Job) -> list[str]:
        oldest = min(self._times(job.outputs).values(), default=0)
        return [
            name for name in job.inputs if any(t > oldest for t in self._times([name]).values())
        ]

    def _times(self, names: list[str]) -> dict[Path, float]:
        files = [] if self.shelf.provider else [self.shelf.folder / name for name in names]
        return {file: file.stat().st_mtime for file in files if file.exists()}

    def _names(self, paths: Any) -> list[str]:
        return [self.shelf.name_of(path) for path in paths]

    def _leave_if_superseded(self) -> None:
        """At once, as Snakemake would remove the job's outputs, which are now a later run's."""
        elsewhere = not self.engine.is_main and self.engine.shares_the_folder
        if elsewhere and not self.permit.exists():
            print(f"error: {ENDED}", file=sys.stderr, flush=True)
            os._exit(1)

    def _reason_for(self, output: str) -> str:
        """Where Snakemake would only name the file `due`."""
        stored = output.removeprefix(self.shelf.address("results").removesuffix("results"))
        return self.planned[stored if self.shelf.provider else self.shelf.name_of(output)].reason()


def _fail(rule: str, log: str, cause: str) -> NoReturn:
    with Path(log).open("a", encoding="utf-8") as stream:
        print(f"error: {rule}: {cause}", file=stream)
    raise WorkflowError(cause)


def _filled(value: Any, wildcards: Named) -> Any:
    """The path or the paths that an entry under `input` stands for."""
    if callable(value):
        value = value(wildcards)
        return value if isinstance(value, str) else _flat(value)
    if isinstance(value, str | Path):
        return value.format(**vars(wildcards)) if isinstance(value, str) else value.as_posix()
    return _flat(_filled(each, wildcards) for each in value)


def _flat(tree: Any) -> list[str]:
    return [tree] if isinstance(tree, str) else [path for branch in tree for path in _flat(branch)]


def _touch(file: Path, when: float | None = None) -> None:
    try:
        os.utime(file, None if when is None else (when, when))
    except OSError as error:
        sys.exit(f"error: {file}: its timestamp cannot be set: {error.strerror}")
