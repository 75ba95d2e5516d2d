"""A job as a worker does it: the script, its log, and then the records of what it made."""

import os
import runpy
import sys
import time
import traceback
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from mct1evo.display.marker import renaming
from mct1evo.model.errors import StudyError
from mct1evo.running import records
from mct1evo.writing import remove_partial_files


class Named(list[Any]):
    """Values by position, by name or as attributes, as a rule's inputs and params are."""

    def __init__(self, named: Mapping[str, Any], values: Iterable[Any] | None = None) -> None:
        super().__init__(named.values() if values is None else values)
        vars(self).update(named)

    def __getitem__(self, key: Any) -> Any:
        return vars(self)[key] if isinstance(key, str) else super().__getitem__(key)

    def items(self) -> Any:
        return vars(self).items()


class Snakemake(NamedTuple):
    """A script's global `snakemake`: those parts of it that Snakemake's own has too."""

    input: Named
    output: Named
    params: Named
    wildcards: Named
    config: dict[str, Any]


@dataclass
class Task:
    """The script runs in `home`, where the study's data are."""

    rule: str
    script: Path
    home: Path
    root: Path  # of the results' names
    log: Path
    snakemake: Snakemake
    reads: list[str]  # the names of the results among its inputs
    writes: list[str]
    settings: dict[str, str]  # the digests for its records
    watched: dict[Path, int]
    environment: dict[str, str]

    def run(self) -> int:
        began = time.process_time()
        with self.log.open("w") as log:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
        os.chdir(self.home)
        os.environ.update(self.environment)
        with warnings.catch_warnings():  # which forgets those that an earlier job has shown
            pass
        warnings.showwarning = lambda message, *_, **__: self._tell("warning", message)
        try:
            self._make()
        except (StudyError, OSError) as error:
            self._tell("error", error)
        except Exception as error:
            traceback.print_exc()
            self._tell("error", f"{type(error).__name__}: {error}")
        else:
            seconds = time.process_time() - began
            print(f"done: {seconds:.1f} s of processor time, {peak_megabytes():.0f} MB at most")
            return 0
        return 1

    def clear_up(self, process: int) -> None:
        remove_partial_files(self.root / records.RESULTS, of_process=process)

    def _make(self) -> None:
        recipe = {
            "rule": self.rule,
            "wildcards": dict(self.snakemake.wildcards.items()),
            "settings": self.settings,
            "inputs": {name: records.read(self.root / name)[0] for name in self.reads},
        }
        runpy.run_path(str(self.script), {"snakemake": self.snakemake}, "__main__")
        for file, edited in self.watched.items():
            if not file.exists() or file.stat().st_mtime_ns != edited:
                self._tell("warning", f"{file} was edited during the run")
                return
        for name in self.writes:
            records.write(name, self.root, recipe)

    def _tell(self, kind: str, message: object) -> None:
        text, naming = str(message), self.snakemake.config.get("naming")
        text = renaming(**naming)(text) if naming else text
        print(f"{kind}: {self.rule}:", *text.split(), file=sys.stderr)


def peak_megabytes() -> float:
    """Of this process so far."""
    try:
        from resource import RUSAGE_SELF, getrusage
    except ImportError:
        memory = psutil.Process().memory_info()
        return getattr(memory, "peak_wset", memory.rss) / 2**20
    return getrusage(RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
