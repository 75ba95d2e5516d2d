"""What every script does around its own step: reading and writing."""

import logging
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import xarray as xr

from mct1evo import store
from mct1evo.model.experiments import ParameterSet
from mct1evo.model.labels import set_in


class Job:
    """Results go by their names in a plain study. `path` says where one lies."""

    def __init__(self, task: Any) -> None:
        self.input, self.output, self.path = task.input, task.output, task.path
        self.params, self.wildcards, self.seed = task.params, task.wildcards, task.seed
        self._loaded: dict[str, xr.Dataset] = {}

    def load(self, tree: Any) -> Any:
        """The dataset of a path, or the datasets of nested mappings of paths. None stays."""
        if tree is None:
            return None
        if isinstance(tree, dict):
            return {name: self.load(branch) for name, branch in tree.items()}
        if tree not in self._loaded:
            self._loaded[tree] = store.load(self.path(tree))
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
        stamped = store.stamped(dataset, seed=self.seed, settings=settings)
        store.save(stamped, self.path(path or self.output[0]))


@contextmanager
def running() -> Iterator[Job]:
    """What is printed goes to the job's log, where `mct1evo run` finds how far it has come."""
    progress, handler = logging.getLogger("mct1evo.progress"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("progress: %(message)s"))
    progress.setLevel(logging.INFO)
    progress.addHandler(handler)
    try:
        yield Job(sys.modules["__main__"].task)
    finally:
        progress.removeHandler(handler)
