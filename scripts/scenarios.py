from job import Job, run

from mct1evo.model.experiments import Experiment
from mct1evo.simulations.scenarios import constant_media, equilibrium_map, sweep
from mct1evo.solvers.choice import make_solver


def main(job: Job) -> None:
    params, (parameters,) = job.params, job.parameter_sets().values()
    experiment = Experiment(**params.experiment)
    job.save(equilibrium_map(parameters, params.media), job.output.equilibria)
    job.save(
        constant_media(parameters, experiment, params.media, params.days), job.output.constant_media
    )
    if params.sweeps:
        solver = make_solver(**params.solver)
        job.save(
            sweep(solver, parameters, experiment, params.sweeps, params.last_day), job.output.sweeps
        )


run(main)
