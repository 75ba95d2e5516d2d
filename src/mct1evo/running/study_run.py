"""What a Snakefile uses: `tracked` for a rule's inputs, and `run_script` for its body.

No rule is touched that does not call `tracked`.
"""

import os
import sys
import uuid
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local

from mct1evo.data import bundle
from mct1evo.model.errors import StudyError
from mct1evo.running import resources
from mct1evo.running.engine import Engine, give_reasons
from mct1evo.running.executing import Executor, fail
from mct1evo.running.freshness import Job, Judge, flat
from mct1evo.running.lock import Lock
from mct1evo.running.rules import Declaration, Rules
from mct1evo.running.shelf import Shelf
from mct1evo.running.timestamps import Timestamps

RUN = "MCT1EVO_RUN"  # names the permit; `envvars:` carries it to a cluster's nodes
STUDIES: list["StudyRun"] = []


class StudyRun:
    """One reading of the Snakefile. Scripts and bundled files are found from `installed`."""

    launched = False  # by `mct1evo run`, so that the process and its signals are ours

    def __init__(self, workflow: Any, rules: Any, installed: Path = bundle.ROOT) -> None:
        self.engine, self.base, self._installed = Engine(workflow), Path.cwd(), installed
        self.shelf = shelf = Shelf(self.engine, rules.config_file.input[0])
        self.home = shelf.folder if (shelf.folder / bundle.CONFIG).exists() else Path()
        if self.engine.is_main and not STUDIES:
            os.environ[RUN] = uuid.uuid4().hex
        # Each `use rule` of a module reads the Snakefile again, for the same run of the study.
        first = next((other for other in STUDIES if other.shelf.folder == shelf.folder), None)
        run = os.environ.setdefault(RUN, "unknown")
        self.timestamps: Timestamps = first.timestamps if first else Timestamps(shelf)
        self.lock: Lock = first.lock if first else Lock(shelf.folder, run)
        self.planned: dict[str, Job] = first.planned if first else {}  # by output
        self.rules = Rules(rules, shelf, self.base / self.home)
        self.judge = Judge(shelf, self.rules.describe, self.timestamps.align)
        self.executor = Executor(self.engine, shelf, self.base, self.home, self.lock.permit, {})
        STUDIES.append(self)
        give_reasons(self._reason_for)

    def tracked(
        self,
        *,
        script: str,
        bundled: Iterable[str | Path] = (),
        data_files: Iterable[Any] = (),
        **results: Any,
    ) -> dict[str, Callable[..., Any]]:
        """Return a rule's `input`. workflow/rules/common.smk explains the arguments."""
        declaration = Declaration(
            key=f"due_{len(self.rules.declarations)}",
            script=self._installed / script,
            bundled=[
                file
                for path in map(self._installed.joinpath, bundled)
                for file in path.parent.glob(path.name)
            ],
            inputs=results,
            data_files=list(data_files),
        )
        self.rules.declarations.append(declaration)
        inputs = {key: partial(self._results, declaration, key) for key in results}
        return inputs | {
            "data_files": partial(self._data_files, declaration),
            declaration.key: partial(self._due, declaration),
        }

    def request(self, *arguments: Any, **options: Any) -> dict[str, Any]:
        """Return the `resources` of the rule whose `input` was the last to be read."""
        asked = resources.request(*arguments, **options)
        self.rules.declarations[-1].seconds = asked["seconds"]
        return asked

    def run_script(self, input: Any, output: Any, log: Any) -> None:
        """Do what `script:` would, in a worker, and record what the script makes."""
        job = self.planned.get(self.shelf.name_of(output[0]))
        if not job or {*job.inputs} - {*map(self.shelf.name_of, input)}:
            fail("rule", log[0], f"{output[0]}: its rule's files can be moved only by a `prefix`")
        for name in job.inputs if self.engine.is_main else ():
            if name not in self.planned and not self.judge.is_current(name):
                fail(job.rule, log[0], f"{name}: it is not current, and this run does not make it")
        self.executor.execute(job, self.rules.by_name[job.rule], output, log[0])

    def state(self, name: str) -> str:
        return "current" if self.judge.is_current(name) else "OUTDATED"

    def _results(self, declaration: Declaration, key: str, wildcards: Any) -> list[Any]:
        job = self._plan(declaration, wildcards)
        return self.timestamps.result_inputs(job, flat([job.named_inputs[key]]))

    def _data_files(self, declaration: Declaration, wildcards: Any) -> Any:
        self._plan(declaration, wildcards)
        return ancient(local([(self.home / file).as_posix() for file in declaration.data_files]))

    def _due(self, declaration: Declaration, wildcards: Any) -> Any:
        return self.timestamps.due_input(self._plan(declaration, wildcards))

    def _plan(self, declaration: Declaration, wildcards: Any) -> Job:
        rule, values = self.rules.name_of[declaration.key], dict(wildcards.items())
        try:
            # Only as it plans the first job does Snakemake know whether the run is dry.
            if self.engine.starts_jobs and not self.lock.is_held:
                self._begin()
            self.executor.leave_if_superseded()
            job = (self.judge.job if self.engine.is_main else self.rules.describe)(rule, values)
        except FileNotFoundError as error:
            sys.exit(f"error: {error.filename}: not found")
        except KeyError:  # the wildcards fit the rule, but not this study
            sys.exit(f"error: {self.rules.outputs(rule, values)[0]}: this study has no such result")
        except (StudyError, OSError) as error:
            sys.exit(f"error: {error}")
        self.planned |= dict.fromkeys(job.outputs, job)
        return job

    def _begin(self) -> None:
        self.lock.acquire()
        self.timestamps.begin(self.lock.permit.name)
        # Before any job notes a file's time, or the new one would count as an edit during the run.
        for file in {file for each in self.rules.declarations for file in each.data_files}:
            self.timestamps.bring_back(self.home / file)

    def _reason_for(self, output: str) -> str:
        """Return a job's reason, where Snakemake would only name the file `due`."""
        stored = output.removeprefix(self.shelf.address("results").removesuffix("results"))
        return self.planned[stored if self.shelf.provider else self.shelf.name_of(output)].reason()
