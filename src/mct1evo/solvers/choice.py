"""From the settings to a solver."""

from typing import Any

from mct1evo.model.errors import InputError
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.interface import Solver


def make_solver(name: str, **options: Any) -> Solver:
    if name == "exact":
        return ExactSolver(**options)
    if name == "grid":
        from mct1evo.solvers.grid.solver import GridSolver

        return GridSolver(**options)
    raise InputError(f"unknown solver {name!r} (known: exact, grid)")
