"""What our rules have declared, from which any of their jobs can be described."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from mct1evo.running import dependencies
from mct1evo.running.engine import rule_names
from mct1evo.running.freshness import Job
from mct1evo.running.shelf import Shelf
from mct1evo.running.task import Named


@dataclass
class Declaration:
    """The arguments of one call of `tracked`."""

    key: str  # the name of its input `due`, which no other rule has
    script: Path
    bundled: list[Path]
    inputs: dict[str, Any]
    data_files: list[Any]
    seconds: Callable[..., int] | None = None  # of a job, from its wildcards


class Rules:
    """`declared` is Snakemake's object `rules`, and `home` the folder of the config and data."""

    def __init__(self, declared: Any, shelf: Shelf, home: Path) -> None:
        self._declared, self._shelf, self._home = declared, shelf, home
        self.declarations: list[Declaration] = []

    @cached_property
    def name_of(self) -> dict[str, str]:
        """Each declaration's rule, by its key. Ask only once the Snakefile has been read."""
        return {
            key: name
            for name in reversed(rule_names(self._declared))  # a copy by `use rule` gives way
            for key in getattr(self._declared, name).input.keys()  # noqa: SIM118 (it is a list)
        }

    @cached_property
    def by_name(self) -> dict[str, Declaration]:
        return {self.name_of[each.key]: each for each in self.declarations}

    def outputs(self, rule: str, wildcards: dict[str, str]) -> list[str]:
        patterns = getattr(self._declared, rule).output
        return [self._shelf.name_of(str(pattern).format(**wildcards)) for pattern in patterns]

    def describe(self, rule: str, wildcards: dict[str, str]) -> Job:
        declaration, declared = self.by_name[rule], getattr(self._declared, rule)
        given = Named(wildcards)
        params = {name: v(given) if callable(v) else v for name, v in declared.params.items()}
        code = dependencies.files_of(declaration.script, params) | {*declaration.bundled}
        data = [self._home / file for file in declaration.data_files]
        return Job(
            rule=rule,
            wildcards=wildcards,
            named_inputs=filled(declaration.inputs, given),
            outputs=self.outputs(rule, wildcards),
            params=params,
            code=dependencies.digest(code),
            watched={file: file.stat().st_mtime_ns for file in [*data, *code]},
        )


def filled(inputs: Mapping[str, Any], wildcards: Named) -> dict[str, Any]:
    """Return the path, or the list of paths, that each entry under `input` stands for."""

    def paths(entry: Any) -> Any:
        if callable(entry):
            entry = entry(wildcards)
            return entry if isinstance(entry, str) else list(entry)
        return entry.format(**vars(wildcards)) if isinstance(entry, str) else [*map(paths, entry)]

    return {name: paths(entry) for name, entry in inputs.items()}
