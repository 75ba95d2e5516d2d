from job import running

from mct1evo.analyses.scenarios.compute import constant_media, equilibrium_map, sweep
from mct1evo.model.experiments import Experiment
from mct1evo.solvers.choice import make_solver

with running() as job:
    params, ((name, parameters),) = job.params, job.parameter_sets().items()
    experiment = Experiment(**params.experiment)
    results = {
        "equilibria": equilibrium_map(parameters, params.media),
        "constant_media": constant_media(parameters, experiment, params.media, params.days),
    }
    if params.sweeps:
        solver = make_solver(**params.solver)
        results["sweeps"] = sweep(solver, parameters, experiment, params.sweeps, params.last_day)
    for output, result in results.items():
        job.save(result.assign_attrs(calibration=name), job.output[output])
