"""What every script does around its own step: the log, errors, reading and writing."""

import resource
import sys
import time
import traceback
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import xarray as xr

from mct1evo import store
from mct1evo.model.errors import StudyError
from mct1evo.model.experiments import ParameterSet
from mct1evo.model.labels import set_in


class Job:
    def __init__(self, snakemake: Any) -> None:
        self.input, self.output = snakemake.input, snakemake.output
        self.params, self.wildcards = snakemake.params, snakemake.wildcards
        self.seed = snakemake.config["seed"]
        self._loaded: dict[str, xr.Dataset] = {}

    def load(self, tree: Any) -> Any:
        """The dataset of a path, or the datasets of nested mappings of paths. None stays."""
        if tree is None:
            return None
        if isinstance(tree, dict):
            return {name: self.load(branch) for name, branch in tree.items()}
        if tree not in self._loaded:
            self._loaded[tree] = store.load(tree)
        return self._loaded[tree]

    def call(self, output: Mapping[str, Any]) -> Any:
        """Make a planned figure, table or text."""
        function = resolve_name(output["function"])
        return function(**self.load(output["inputs"]), **(output["options"] or {}))

    def load_by_name(self, paths: Iterable[str]) -> dict[str, xr.Dataset]:
        return {Path(path).stem: self.load(path) for path in paths}

    def parameter_sets(self) -> dict[str, ParameterSet]:
        """The sets given in the params, or those of the fits in the input."""
        given = {name: ParameterSet(values) for name, values in self.params.sets.items()}
        return given or {n: set_in(fit) for n, fit in self.load_by_name(self.input.fits).items()}

    def save(self, dataset: xr.Dataset, path: str | None = None) -> None:
        """Its settings are the rule's params."""
        settings = {**dict(self.wildcards.items()), **dict(self.params.items())}
        store.save(
            store.stamped(dataset, seed=self.seed, settings=settings), path or self.output[0]
        )


@contextmanager
def running() -> Iterator[Job]:
    """All that is printed goes to the job's log, where `mct1evo run` finds warnings and errors."""
    snakemake = sys.modules["__main__"].snakemake

    def tell(kind: str, message: object) -> None:
        print(f"{kind}: {snakemake.rule}:", *str(message).split(), file=sys.stderr)

    warnings.showwarning = lambda message, *_, **__: tell("warning", message)
    try:
        yield Job(snakemake)
    except StudyError as error:
        tell("error", error)
        sys.exit(1)
    except Exception as error:
        traceback.print_exc()
        tell("error", f"{type(error).__name__}: {error}")
        sys.exit(1)
    seconds = time.process_time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in kB
    print(f"done: {seconds:.1f} s of processor time, {peak:.0f} MB at most")
