"""The commands as functions that return datasets.

Each uses the study in `folder`, or the paper's study if that folder holds none. `settings` is an
overlay on its config, such as `{"seed": 2}`. The solvers are slow to import, so `check` does not.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.analyses.scope import search_settings
from mct1evo.data.dataset import to_dataset
from mct1evo.data.points import unweighted_points
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.errors import InputError, about
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import day_axis, observable_variables, parameters_of, variant_in
from mct1evo.model.model import Model, model_for
from mct1evo.model.parameters import Array, check_names
from mct1evo.paper import published
from mct1evo.store import load, stamped
from mct1evo.study.cautions import cautions
from mct1evo.study.checking import checked
from mct1evo.study.reading import reader_options
from mct1evo.study.study import Study
from mct1evo.study.verdict_data import (
    explanations_of,
    rival_models,
    unused,
    verdict_experiments,
    why_no_verdict,
)


def simulate(
    parameters: str | Path | Mapping[str, float] | xr.Dataset,
    *,
    experiment: str | None = None,
    variant: str | None = None,
    solver: str = "exact",
    days: Sequence[float] = range(6),
    initial_density: Callable[[Array], Array] | None = None,
    folder: str | Path = ".",
    settings: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """The five observables by day. On the day of an event or medium change, the values before it.

    `parameters` is a published set's name, a YAML or JSON file, a mapping or a fit. `experiment` is
    the config's first by default. `initial_density`, a shape over MCT1 levels, needs the grid.
    `variant` is one of the config's, and by default that of a fit.
    """
    from mct1evo.solvers.choice import make_solver

    study = Study.open(folder, settings or {})
    try:
        times = np.asarray(days, dtype=float).ravel()
    except (TypeError, ValueError):
        times = np.empty(0)
    if not (len(times) and np.isfinite(times).all() and np.all(np.diff(times, prepend=0) >= 0)):
        raise InputError(f"days must be numbers that rise from 0 or later, not {days}")
    if initial_density and solver != "grid":
        raise InputError("initial_density needs solver='grid': the exact solver takes a Gaussian")
    used: dict[str, Any] = {
        "experiment": study.experiment(experiment or next(iter(study.config.experiments))),
        "solver": study.solver(solver),
    }
    shape: dict[str, Any] = {"initial_density": initial_density} if initial_density else {}
    model, row = _row_of(parameters, study.config.variant(variant), study, used["experiment"])
    used |= {"variant": model.variant.declared} if model.variant.declared else {}
    protocol = Experiment(**used["experiment"], model=model)
    values = make_solver(**used["solver"], **shape).solve(row[None], protocol, times)
    run = xr.Dataset(observable_variables("day", values[0]), {"day": day_axis(times)})
    return stamped(run, seed=study.config.seed, settings=used)


def _row_of(parameters: Any, variant: Any, study: Study, experiment: Any) -> tuple[Model, Array]:
    """The set may hold the factors of other experiments too."""
    if isinstance(parameters, xr.Dataset):
        variant = variant or variant_in(parameters)
        model = model_for(parameters_of(parameters), variant, [experiment])
        return model, model.row(parameters_of(parameters))
    if isinstance(parameters, Mapping):
        factors = study.config.factors()
        check_names(parameters, [*factors, *study.config.parameters])
        model = model_for(parameters, variant, [experiment])
        for name in {*parameters} & {*study.config.parameters} - {*factors}:
            if not variant:
                raise InputError(f"{name} is a parameter of a variant: say which, with --variant")
        return model, model.row(parameters)
    sets, path = published.parameter_sets(), Path(parameters)
    if isinstance(parameters, str) and parameters in sets:
        values: Any = sets[parameters]
    elif not path.exists():
        raise InputError(f"{parameters}: neither a file nor a published set ({', '.join(sets)})")
    else:
        values = load(path) if path.suffix == ".nc" else read_mapping(path)
    if isinstance(values.get("parameters"), dict):  # what `mct1evo fit` prints will do too
        values, variant = (
            values["parameters"],
            variant or study.config.variant(values.get("variant")),
        )
    with about(str(parameters)):
        return _row_of(values, variant, study, experiment)


def check(
    file: str | Path | None = None,
    *,
    folder: str | Path = ".",
    settings: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """A file, or the study's own, as understood, in model units. Each note is a warning."""
    study = checked(folder, settings or {}, file)
    return stamped(
        to_dataset(study.measurements),
        seed=study.config.seed,
        settings=reader_options(study.config),
    )


def fit(
    calibration: str,
    *,
    data: str | Path | None = None,
    folder: str | Path = ".",
    settings: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """R, a variable for each parameter, the residuals and every start, as in results/fits."""
    return _fitted(_study_of(calibration, data, folder, settings), calibration)


def sample(
    calibration: str,
    *,
    data: str | Path | None = None,
    folder: str | Path = ".",
    settings: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """The log evidence, and draws of the parameters and errors, as in results/posterior.

    The errors are learned, so the points need no sd. If `converged` is false, there is a warning.
    """
    from mct1evo.inference.posterior import sample_posterior

    study = _study_of(calibration, data, folder, settings)
    config: Any = study.config
    points = unweighted_points(study.readings, config.calibrations[calibration].experiments)
    study.warn(*cautions(study, calibration))
    problem, budget = study.problem(calibration), config.posterior.budget
    result = sample_posterior(problem, points, seed=config.seed, **budget)
    if not result.converged:
        advice = "Do not rely on its numbers; raise posterior.particles"
        study.warn(f"the sampling has not converged: {result.fault}. {advice}")
    return stamped(result, seed=config.seed, settings={"problem": problem, "budget": budget})


def verdict(
    *,
    data: str | Path | None = None,
    folder: str | Path = ".",
    settings: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Return the `ruling` on each mechanism, and the `probability` of each explanation.

    It rests on the measurements alone, as results/analysis/verdict/measured.nc does, and uses all
    cores. Unless `robustness` is off, a ruling that hangs on an assumption has a `caveat`.
    """
    from joblib import Parallel, delayed

    from mct1evo.analyses.robustness.compute import robustness
    from mct1evo.analyses.verdict.compute import sampled
    from mct1evo.inference import verdict as rule

    study = Study.open(folder, settings or {}, data=data)
    config: Any = study.config
    study.warn(*study.measurements.notes, *cautions(study, *rival_models(study)), *unused(study))
    obstacle, budget = study.worded(why_no_verdict(study)), config.posterior.budget
    objection = _objection(study)
    explanations = {} if obstacle or objection else explanations_of(study)
    posteriors, changed = sampled(explanations, seed=config.seed, **budget), None
    if posteriors and config.robustness.enabled:
        options = config.robustness.model_dump(exclude={"enabled"}) | {"seed": config.seed}
        results = Parallel(n_jobs=-1)(
            delayed(robustness)(p, **options) for p in posteriors.values()
        )
        changed = dict(zip(posteriors, results, strict=True))
    result = rule.verdict(posteriors, obstacle, changed, objection)
    problems = {name: own.problem for name, own in explanations.items()}
    return stamped(result, seed=config.seed, settings={"problems": problems, "budget": budget})


def _objection(study: Study) -> str:
    """Return why the single cells are no one population, and warn of what their peaks show."""
    config: Any = study.config
    samples = [d for d in study.measurements.distributions if d.cell_line == study.cell_line]
    if not (samples and config.populations.enabled):
        return ""
    from mct1evo.analyses.populations import compute, courses, summary

    result, experiments = compute.populations(samples), verdict_experiments(study)
    notes = [" ".join(summary.answer(result, experiments))]
    notes += summary.cautions(result, experiments, **config.data.cytometry.marker_gate())
    study.warn(*filter(None, notes))
    return courses.objection(result, experiments)


def export(
    calibration: str,
    destination: str | Path,
    *,
    overwrite: bool = False,
    data: str | Path | None = None,
    folder: str | Path = ".",
    settings: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Fit, write the calibration to `destination` as a PEtab problem, and return the fit."""
    from mct1evo.exporting.files import check_export, export_problem
    from mct1evo.inference.objective import Objective

    study = _study_of(calibration, data, folder, settings)
    check_export(study.problem(calibration), Path(destination), overwrite=overwrite)
    result = _fitted(study, calibration)
    objective, optimum = Objective.from_dataset(result), parameters_of(result)
    export_problem(objective, optimum, Path(destination), overwrite=overwrite)
    return result


def _study_of(
    calibration: str,
    data: str | Path | None,
    folder: str | Path,
    settings: Mapping[str, Any] | None,
) -> Study:
    """The study, if it has this calibration and the readings for it."""
    study = Study.open(folder, settings or {}, data=data)
    if calibration not in study.config.calibrations:
        known = ", ".join(study.config.calibrations)
        raise InputError(f"unknown calibration {calibration!r} (in the config: {known})")
    study.warn(*study.measurements.notes)
    if lacking := study.lacking(calibration):
        raise InputError(f"{study.file}: no readings after day 0 for the experiment {lacking[0]!r}")
    return study


def _fitted(study: Study, calibration: str) -> xr.Dataset:
    from mct1evo.inference.calibration import calibrate
    from mct1evo.inference.misfit import reasons
    from mct1evo.inference.objective import Objective

    problem, method = study.problem(calibration), search_settings(study.fitting(calibration))
    seed = study.config.seed
    result = calibrate(Objective(problem, study.points(calibration)), seed=seed, method=method)
    study.warn(*cautions(study, calibration), *reasons(result, seed))
    return stamped(result, seed=seed, settings={"problem": problem, "method": method})
