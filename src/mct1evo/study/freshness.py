"""Which of Snakemake's jobs are due, by their results' records and by nothing else."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from snakemake.jobs import Job, Reason

from mct1evo.study import dependencies, records

MOST_NAMED = 8


def recipe_of(job: Job) -> records.Recipe:
    """An `ancient` input does not count: a param holds what the rule reads from it."""
    settings = {name or str(n): value for n, (name, value) in enumerate(job.params._allitems())}
    return records.Recipe.of(settings, [path for path in job.input if not path.is_ancient])


def objections_to(job: Job) -> dict[str, list[str]]:
    return records.objections(job.output, recipe_of(job)) if job.output else {}


def last_edits(job: Job) -> dict[Path, int | None]:
    """Of the files that the params speak for. An edit during the run makes the params untrue."""
    files = [Path(path) for path in job.input if path.is_ancient]
    files += dependencies.FILES.get(job.params.get("code"), ())
    return {file: file.stat().st_mtime_ns if file.exists() else None for file in files}


def leftovers(made: Collection[str]) -> list[str]:
    """Results on disk beside these, for the user to delete. Batches of refits may serve again."""
    found = (f for kind in ("csv", "png", "nc") for f in sorted(records.RESULTS.rglob(f"*.{kind}")))
    return [str(file) for file in found if str(file) not in made and "batches" not in file.parts]


def some(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMED
    return ", ".join(names[:MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


class Outdated(Reason):
    """The reason that Snakemake shows for a job."""

    def __init__(self, objections: dict[str, list[str]]) -> None:
        super().__init__()
        self.objections = objections

    def clear(self) -> None:
        super().clear()
        self.objections = {}

    def get_names(self) -> Iterator[str]:
        return iter([cause.lower() for cause in self.objections] or super().get_names())

    def __bool__(self) -> bool:
        return (bool(self.objections) and not self.finished) or super().__bool__()

    def __str__(self) -> str:
        if self.forced or not self.objections:
            return super().__str__()
        return "; ".join(
            f"{cause}: {some(names)}" if names else cause
            for cause, names in self.objections.items()
        )

    # Snakemake's own records do not matter, so there is no need to tell of their state.
    no_metadata: Any = property(lambda self: False, lambda self, value: None)
    outdated_metadata = no_metadata
