from job import Job, run

from mct1evo.model.experiments import experiments_from
from mct1evo.simulations.trajectories import simulate
from mct1evo.solvers.choice import make_solver


def main(job: Job) -> None:
    (parameters,) = job.parameter_sets().values()
    experiments = experiments_from(job.params.experiments)
    job.save(simulate(make_solver(**job.params.solver), parameters, experiments, job.params.days))


run(main)
