"""Whether an export can be made, and the placing of its files. This needs no extra."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from mct1evo.exporting.layout import FILES, INDEX
from mct1evo.inference.objective import Objective
from mct1evo.model.errors import InputError
from mct1evo.model.problem import Problem


def check_export(problem: Problem, folder: Path, *, overwrite: bool = False) -> None:
    """Refuse what can be refused before the fit."""
    if not all(find_spec(package) for package in ("petab", "libsbml")):
        raise InputError(
            "the export needs the extra `petab`: in a checkout, pip install '.[petab]'"
        )
    if problem.solver["name"] != "exact":
        raise InputError(
            "SBML holds ordinary differential equations, so it cannot express the grid solver; "
            "set this calibration's `solver` to exact"
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is not a folder")
    for path in (folder / name for name in (INDEX, *FILES.values())):
        if path.is_dir():
            raise InputError(f"{path}: is a folder, where the export needs a file")
        if (path.exists() or path.is_symlink()) and not overwrite:
            raise InputError(f"{path}: exists already; choose another folder, or --overwrite")


def export_problem(
    objective: Objective, optimum: Mapping[str, float], folder: Path, *, overwrite: bool = False
) -> Path:
    """Write the problem, and return its index. No file is placed unless the linter passes all."""
    check_export(objective.problem, folder, overwrite=overwrite)
    from mct1evo.exporting.problem import write

    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder, prefix=".export") as draft:
            write(objective, optimum, Path(draft))
            for name in (*FILES.values(), INDEX):
                Path(draft, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written ({error.strerror})") from None
    return folder / INDEX
