"""All that we use of Snakemake beyond its documentation. None of it is replaced.

If an upgrade takes some of it away, the workflow refuses to start and says why, or a job's reason
stays in Snakemake's words. `make test-snakemakes` shows whether one has.
"""

import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.metadata import version
from operator import attrgetter
from typing import Any, NoReturn

LOG = logging.getLogger("snakemake.logging")


class Engine:
    """What kind of process reads the Snakefile, and where its files go."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self.provider = workflow, None
        self.is_main: bool = self._read("is_main_process")
        if self._read("storage_settings.default_storage_provider"):
            self.provider = self._read("storage_registry.default_storage_provider")
        self.prefix: str = self._read("storage_settings.default_storage_prefix") or ""

    @property
    def starts_jobs(self) -> bool:
        """Known only once the jobs are being planned."""
        executes = self.is_main and self._read("executor_plugin")
        return bool(executes) and not self._read("executor_plugin.common_settings.dryrun_exec")

    @property
    def shares_the_folder(self) -> bool:
        return "PERSISTENCE" in {use.name for use in self._read("storage_settings.shared_fs_usage")}

    def _read(self, name: str) -> Any:
        try:
            return attrgetter(name)(self._workflow)
        except AttributeError:
            _refuse(f"workflow.{name}")


def rule_names(rules: Any) -> list[str]:
    """Return those of the object `rules`, as the Snakefile has them, in their order."""
    if "_rules" not in vars(rules):
        _refuse("rules._rules")
    return list(rules._rules)


def _refuse(lacking: str) -> NoReturn:
    lack = f"Snakemake {version('snakemake')} has no `{lacking}`"
    sys.exit(f"error: {lack}, which mct1evo needs. Install an earlier release of it")


def give_reasons(reason_for: Callable[[str], str]) -> None:
    """In Snakemake's messages on jobs, by their first output. An empty one changes nothing."""

    def reword(record: logging.LogRecord) -> bool:
        about = vars(record)
        with suppress(LookupError, TypeError, ValueError):
            if "Forced" not in about["reason"]:
                first = about["output"][0].removesuffix(" (send to storage)")
                about["reason"] = reason_for(first) or about["reason"]
        return True

    LOG.addFilter(reword)
