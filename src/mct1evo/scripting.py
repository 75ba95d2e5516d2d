"""What the workflow's scripts share: reading their inputs, and saving what they make."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import xarray as xr

from mct1evo import store
from mct1evo.model.errors import StudyError
from mct1evo.model.experiments import ParameterSet
from mct1evo.model.labels import set_in


def save(result: xr.Dataset, snakemake: Any, path: str | None = None) -> None:
    """Write the rule's first output, or `path`, with its wildcards and params as the settings."""
    settings = dict([*snakemake.wildcards.items(), *snakemake.params.items()])
    stamped = store.stamped(result, seed=snakemake.config["seed"], settings=settings)
    store.save(stamped, path or snakemake.output[0])


def write_text(text: str, path: str) -> None:
    with store.replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def load_by_name(paths: Iterable[str]) -> dict[str, xr.Dataset]:
    """Return the results by the stems of their files, which name their models."""
    return {Path(path).stem: store.load(path) for path in paths}


def parameter_sets(snakemake: Any) -> dict[str, ParameterSet]:
    """Return the sets given in `params.sets`, or else those of `input.fits`."""
    given = {name: ParameterSet(values) for name, values in snakemake.params.sets.items()}
    return given or {name: set_in(fit) for name, fit in load_by_name(snakemake.input.fits).items()}


class Inputs:
    """A rule's inputs by their names in a plain study, as planned figures and tables give them."""

    def __init__(self, snakemake: Any) -> None:
        self._paths = [Path(path) for path in snakemake.input]
        self._loaded: dict[str, xr.Dataset] = {}

    def path(self, name: str) -> Path:
        parts = Path(name).parts
        for path in self._paths:
            if path.parts[-len(parts) :] == parts:
                return path
        raise StudyError(f"{name} is not among the rule's inputs")

    def load(self, tree: Any) -> Any:
        """Return the dataset of a name, or those of nested mappings of names. None stays."""
        if tree is None:
            return None
        if isinstance(tree, dict):
            return {key: self.load(branch) for key, branch in tree.items()}
        if tree not in self._loaded:
            self._loaded[tree] = store.load(self.path(tree))
        return self._loaded[tree]

    def call(self, output: Mapping[str, Any]) -> Any:
        """Make a planned figure, table or text."""
        function = resolve_name(output["function"])
        return function(**self.load(output["inputs"]), **(output["options"] or {}))
