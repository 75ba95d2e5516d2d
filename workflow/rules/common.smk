# What the rules share: their dependence on code and data, and their resources.

import hashlib
import math
from dataclasses import asdict

from mct1evo import bundle, dependencies, published
from mct1evo.study import search_settings

SCRIPTS = bundle.ROOT / "scripts"
PACKAGE = dependencies.PACKAGE
CONDA_ENV = bundle.ROOT / "envs/environment.yaml"
SIMULATION_SOLVER = study.solver(settings.simulation.solver)
REFIT_METHOD = search_settings(settings.bootstrap.model_dump())
MAIN = plan.models[0] if plan.models else None


wildcard_constraints:
    calibration="|".join(plan.calibrations),
    source="published|refit",
    first="[0-9]+",
    last="[0-9]+",


def code(script, *more, solver=None, method=None):
    """A param that changes with the code a script runs. Snakemake does not follow imports.

    The grid solver and the Bayesian optimiser count unless `solver` or `method` rules them out.
    """
    unused = []
    if solver and solver["name"] != "grid":
        unused.append(PACKAGE / "solvers/grid/solver.py")
    if method and method["optimiser"] != "bayesian":
        unused.append(PACKAGE / "inference/optimisers/bayesian.py")
    sources = (SCRIPTS / f"{script}.py", SCRIPTS / "job.py", *more)
    return dependencies.digest(sources, tuple(unused))


def digest(values):
    """A param that changes with the values read, and not with the file that holds them."""
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def points_of(calibration):
    return [asdict(point) for point in plan.points[calibration]]


def fit_method(calibration):
    return search_settings(study.fitting(calibration))


def rival_methods(wildcards):
    budget = {"evaluations": settings.optimiser_comparison.evaluations, "shrinks": 0}
    fitting = study.fitting(wildcards.calibration) | budget
    return [
        search_settings(fitting | {"optimiser": name}) for name in ("least_squares", "bayesian")
    ]


def solver_of(calibration):
    return plan.problems[calibration]["solver"]


def published_sets(source, calibrations):
    """Published sets are params, where our own come as the files of `fits_of`."""
    sets = published.parameter_sets()
    return {name: sets[name] for name in calibrations if source == "published"}


def fits_of(source, calibrations):
    return [f"results/fits/{name}.nc" for name in calibrations if source == "refit"]


def solve_seconds(solver, days):
    """Measured: 5 µs a day for the exact solver, and 0.3 ns a point and step on the grid."""
    if solver["name"] == "exact":
        return 5e-6 * days
    points = (solver["x_max"] - solver["x_min"]) / solver["dx"]
    return 3e-10 * points * days / solver["dt"]


def search_seconds(calibration, method):
    """Measured: about 1000 solves a descent, and 1e-3 n² s for n steps of Bayesian optimisation."""
    days = plan.days(calibration)
    runs = len(plan.problems[calibration]["experiments"])
    solve = runs * solve_seconds(solver_of(calibration), max(days[-1], len(days)))
    if method["optimiser"] == "bayesian":
        steps = method["evaluations"]
        return (method["shrinks"] + 1) * steps * (solve + 1e-3 * steps * max(1, steps / 125))
    return (method["starts"] + method["hops"] + 2) * 1000 * solve


def descent_seconds(calibration, descents):
    return search_seconds(
        calibration, {"optimiser": "least_squares", "starts": descents, "hops": 0}
    )


def minutes(seconds):
    """Five minutes to start and compile, three times the measured work, and more on a retry."""

    def runtime(wildcards, attempt):
        work = seconds(wildcards) if callable(seconds) else seconds
        return attempt * math.ceil(5 + 3 * work / 60)

    return runtime


def megabytes(wildcards, attempt):
    """No job of the default study was measured above 400 MB."""
    return 800 * attempt
