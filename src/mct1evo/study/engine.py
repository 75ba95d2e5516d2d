"""Where this workflow departs from Snakemake's ways. Snakemake has no setting for any of them.

Records decide what is due, in place of timestamps and .snakemake/. Scripts run in workers. A stop
signal ends the jobs, and a job that outlives its run touches nothing.
"""

import os
import shlex
import signal
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.executors.local import Executor
from snakemake.jobs import Job
from snakemake.logging import logger
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.script import PythonScript
from snakemake.workflow import Workflow
from snakemake_interface_executor_plugins.executors.real import RealExecutor

from mct1evo.study import dependencies, freshness, records
from mct1evo.study.claim import claimed
from mct1evo.study.workers import Workers
from mct1evo.study.writing import check_permit, superseded

_REPLACEMENTS: list[tuple[type, str, Any]] = []
_last_edits: dict[Job, dict[Path, int | None]] = {}
_workers = Workers()


def install() -> None:
    """The Snakefile calls this, so it holds for plain `snakemake` and on a cluster's nodes too."""
    for owner, name, replacement in _REPLACEMENTS:
        setattr(owner, name, replacement)


def _replaces(owner: type, name: str) -> Callable[[Any], Any]:
    """The decorated function gets the original method first. It fails at once if that is gone."""
    original = getattr(owner, name)

    def register(function: Any) -> Any:
        def method(*arguments: Any, **options: Any) -> Any:
            return function(original, *arguments, **options)

        kind: Any = property if isinstance(original, property) else lambda plain: plain
        _REPLACEMENTS.append((owner, name, kind(method)))
        return function

    return register


@_replaces(DAG, "check_incomplete")
async def _judge(_: Any, dag: DAG) -> None:
    """Called once all jobs are known. Snakemake then adds those that follow from the due ones."""
    dag.workflow.dag_settings.rerun_triggers = frozenset()
    for job in dag.jobs:
        dag._reason[job] = freshness.Outdated(freshness.objections_to(job))
        _last_edits[job] = freshness.last_edits(job)
        # Snakemake takes a file on trust if it is there and no rule can make it.
        if dag.workflow.is_main_process and not dag.workflow.dag_settings.allowed_rules:
            made = set().union(*dag.dependencies[job].values())
            for path in set(job.input) - made:
                if Path(path).is_relative_to(records.RESULTS) and not path.is_ancient:
                    raise WorkflowError(f"{path}: this study cannot make it, so it may be stale")


@_replaces(Job, "output_mintime")
@_replaces(DAG, "check_output_mtime")
async def _ignore_timestamps(*_: Any) -> None:
    return None


@_replaces(Workflow, "execute")
def _execute(execute: Any, workflow: Workflow, **options: Any) -> Any:
    global _workers
    _workers, dry_run = Workers(), options["executor_plugin"].common_settings.dryrun_exec
    with claimed(dry_run=dry_run) if workflow.is_main_process else nullcontext():
        check_permit()
        try:
            outcome = execute(workflow, **options)
        finally:
            _workers.stop()
    if workflow.is_main_process and not dry_run:
        _tell_what_is_current(workflow.dag)
    return outcome


def _tell_what_is_current(dag: DAG) -> None:
    """A cluster's nodes read the config for themselves, and it may have been edited meanwhile."""
    ran = dag.needrun_jobs(exclude_finished=False)
    if outdated := sorted({job.name for job in ran if freshness.objections_to(job)}):
        logger.warning(f"warning: not current yet, so run again: {', '.join(outdated)}")
        return
    current = {str(path) for job in dag.jobs for path in job.output}
    if records.REPORT in current and (others := freshness.leftovers(current)):
        logger.warning(
            "note: Not part of this run, so they may be from earlier data or settings: "
            + freshness.some(others)
        )
    logger.info("", extra={"current": current})


@_replaces(JobScheduler, "schedule")
def _schedule(schedule: Any, scheduler: JobScheduler) -> Any:
    if scheduler.dryrun or not scheduler.workflow.is_main_process:
        return schedule(scheduler)
    due = [job for job in scheduler.workflow.dag.needrun_jobs() if job.output]
    logger.info("", extra={"expected": {j.jobid: j.resources.get("seconds", 1) for j in due}})
    signals: list[int] = []

    def stop(number: int, _: Any) -> None:
        signals.append(number)
        if len(signals) == 1:  # make passes on a signal that we have had already
            raise KeyboardInterrupt

    with suppress(ValueError):  # outside the main thread
        signal.signal(signal.SIGINT, stop)
        signal.signal(signal.SIGTERM, stop)  # Snakemake would wait for the jobs
    try:
        return schedule(scheduler)
    finally:
        if signals:
            logger.info("", extra={"stopped": True})


@_replaces(Executor, "cached_or_run")
def _run_and_record(run: Any, executor: Executor, job: Job, *arguments: Any) -> None:
    recipe = freshness.recipe_of(job)
    run(executor, job, *arguments)
    now = freshness.last_edits(job)
    if edited := [file for file, time in _last_edits[job].items() if now[file] != time]:
        logger.warning(f"warning: {edited[0]} was edited during the run")
        return
    for path in filter(os.path.exists, job.output):
        records.record(str(path), recipe)


@_replaces(PythonScript, "execute_script")
def _run_in_a_worker(execute: Any, script: PythonScript, file: str, edit: bool = False) -> None:
    if script.conda_env or script.container_img or script.env_modules or not script.log:
        execute(script, file, edit)
        return
    named = dependencies.SOURCES.get(script.params.get("code"), ())
    status = _workers.run(
        threads=script.threads,
        script=file,
        sources=[script.local_path, *(str(file) for file in named if file.suffix == ".py")],
        log=script.log[0],
        environment={"TMPDIR": script.resources.tmpdir},
    )
    log = Path(script.log[0])
    if status < 0:
        with log.open("a") as stream:
            print(f"error: {script.rulename}: ended by {signal.Signals(-status).name}", file=stream)
    said = log.read_text("utf-8", "replace").splitlines()
    if said := [line for line in said if not line.startswith("done: ")]:
        logger.info("\n".join(said))
    if status:
        raise WorkflowError(f"{script.rulename} failed; its log is {log}")


@_replaces(Executor, "cancel")
def _cancel(cancel: Any, executor: Executor) -> None:
    _workers.stop()
    cancel(executor)


@_replaces(Job, "cleanup")
async def _remove_failed_output(remove: Any, job: Job, *arguments: Any) -> None:
    if not superseded():  # or the file is a later run's
        await remove(job, *arguments)


@_replaces(RealExecutor, "format_job_exec")
def _quote_python(command_of: Any, executor: RealExecutor, job: Job) -> str:
    start = "{} -m snakemake ".format
    return command_of(executor, job).replace(
        start(sys.executable), start(shlex.quote(sys.executable)), 1
    )
