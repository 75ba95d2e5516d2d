from job import Job, run

from mct1evo.model.experiments import Experiment
from mct1evo.simulations.long_term import long_term
from mct1evo.solvers.choice import make_solver


def main(job: Job) -> None:
    solver, experiment = make_solver(**job.params.solver), Experiment(**job.params.experiment)
    job.save(long_term(solver, job.parameter_sets(), experiment, job.params.days))


run(main)
