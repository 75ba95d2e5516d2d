"""Which jobs are due, by their results' records and by nothing else."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from mct1evo.running import records
from mct1evo.running.shelf import Shelf

MOST_NAMED = 8


@dataclass
class Job:
    rule: str
    wildcards: dict[str, str]
    named_inputs: dict[str, Any]  # a result's name, or a list of them
    outputs: list[str]
    params: dict[str, Any]
    code: str  # the digest of all that its script runs
    # The data and code that the digests speak for, with the time of each file's last edit.
    watched: dict[Path, int]
    objections: records.Objections = field(default_factory=dict)
    due: bool = False

    @property
    def inputs(self) -> list[str]:
        return flat(self.named_inputs.values())

    def settings(self) -> dict[str, str]:
        """Return the digests that a record of its results holds."""
        return records.digests(self.params) | {"code": self.code}

    def reason(self) -> str:
        causes = self.objections.items()
        return "; ".join(f"{cause}: {some(names)}" if names else cause for cause, names in causes)


class Judge:
    """It looks at each file once. `then` hears of each job, after those that make its inputs."""

    def __init__(
        self,
        shelf: Shelf,
        describe: Callable[[str, dict[str, str]], Job],
        then: Callable[[Job], None] = lambda job: None,
    ) -> None:
        self._look, self._describe, self._then = cache(shelf.look), describe, then
        self._described: dict[Any, Job] = {}
        self._judged: set[int] = set()

    def job(self, rule: str, wildcards: dict[str, str]) -> Job:
        return self._judge(self._job(rule, wildcards))

    def is_current(self, name: str) -> bool:
        """Its record names the job to ask, which Snakemake may not have come to yet."""
        if not (record := self._look(name)[2]) or record["result"] != name:
            return False
        try:
            job = self._job(record["rule"], record["wildcards"])
            # The rule that made a result in an earlier release may now read it instead.
            return name in job.outputs and not self._judge(job).due
        except (LookupError, AttributeError):  # the study has no such job any more
            return False

    def _job(self, rule: str, wildcards: dict[str, str]) -> Job:
        if (key := (rule, *sorted(wildcards.items()))) not in self._described:
            self._described[key] = self._describe(rule, wildcards)
        return self._described[key]

    def _judge(self, job: Job) -> Job:
        if id(job) not in self._judged:
            for name in job.outputs:
                for cause, names in self._objections(name, job).items():
                    job.objections[cause] = [*dict.fromkeys(job.objections.get(cause, []) + names)]
            waiting = [name for name in job.inputs if not self.is_current(name)]
            job.due = bool(job.objections or waiting)
            self._then(job)
            self._judged.add(id(job))
        return job

    def _objections(self, name: str, job: Job) -> records.Objections:
        exists, content, record = self._look(name)
        if not exists:
            return {"Missing output files": [name]}
        if not record:
            return {"No record of what made it": [name]}
        if (record["result"], record["content"]) != (name, content):
            return {"Changed since it was made": [name]}
        inputs = {path: self._look(path)[1] for path in job.inputs}
        return records.differences(record, job.settings(), inputs)


def flat(entries: Iterable[Any]) -> list[Any]:
    return [path for entry in entries for path in (entry if isinstance(entry, list) else [entry])]


def some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
