"""From a job that Snakemake has started to a worker's task, and back."""

import os
import signal
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from mct1evo.running import records
from mct1evo.running.engine import Engine
from mct1evo.running.freshness import Job, flat
from mct1evo.running.rules import Declaration
from mct1evo.running.shelf import Shelf
from mct1evo.running.task import Named, Snakemake, Task
from mct1evo.running.workers import WORKERS
from mct1evo.writing import ENDED, PERMIT


@dataclass
class Executor:
    engine: Engine
    shelf: Shelf
    base: Path  # where Snakemake works
    home: Path  # of the config and the data, from there
    permit: Path
    config: dict[str, Any]  # what a script finds as `snakemake.config`

    def execute(self, job: Job, declaration: Declaration, output: Any, log: str) -> None:
        """Run the job's script, which records what it makes. `output` is Snakemake's."""
        task = Task(
            rule=job.rule,
            script=declaration.script,
            home=self.base / self.home,
            root=self.base / self.shelf.root,
            log=self.base / log,
            snakemake=self._snakemake(job, declaration, output),
            reads=job.inputs,
            writes=job.outputs,
            settings=job.settings(),
            watched=job.watched,
            environment={PERMIT: str(self.permit)} if self.engine.shares_the_folder else {},
        )
        status = WORKERS.run(task)
        self.leave_if_superseded()
        if status < 0:
            fail(job.rule, log, f"ended by {signal.Signals(-status).name}")
        for line in task.log.read_text("utf-8", "replace").splitlines():
            if not line.startswith(("done: ", "progress: ")):
                (logger.warning if line.startswith("warning: ") else logger.info)(line)
        if status:
            raise WorkflowError(f"{job.rule} failed; its log is {log}")
        for name in filter(None, map(records.beside, job.outputs)):
            if self.shelf.provider and (task.root / name).exists():
                self.shelf.store(name, task.root / name)
                (task.root / name).unlink()

    def leave_if_superseded(self) -> None:
        """Exit at once, or Snakemake would remove the job's outputs, which are a later run's."""
        elsewhere = not self.engine.is_main and self.engine.shares_the_folder
        if elsewhere and not self.permit.exists():
            print(f"error: {ENDED}", file=sys.stderr, flush=True)
            os._exit(1)

    def _snakemake(self, job: Job, declaration: Declaration, output: Any) -> Snakemake:
        root = Path() if self.shelf.root == self.home else self.base / self.shelf.root

        def placed(names: Any) -> Any:
            return str(root / names) if isinstance(names, str) else [*map(placed, names)]

        inputs = {key: placed(names) for key, names in job.named_inputs.items()}
        inputs["data_files"] = [str(file) for file in declaration.data_files]
        outputs = {key: placed(self.shelf.name_of(path)) for key, path in output.items()}
        return Snakemake(
            input=Named(inputs, flat(inputs.values())),
            output=Named(outputs, placed(job.outputs)),
            params=Named(job.params),
            wildcards=Named(job.wildcards),
            config=self.config,
        )


def fail(rule: str, log: str, cause: str) -> NoReturn:
    with Path(log).open("a", encoding="utf-8") as stream:
        print(f"error: {rule}: {cause}", file=stream)
    raise WorkflowError(cause)
