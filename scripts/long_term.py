from job import running

from mct1evo.analyses.long_term.compute import long_term
from mct1evo.solvers.choice import make_solver

with running() as job:
    solver, experiment = make_solver(**job.params.solver), job.params.experiment
    job.save(long_term(solver, job.parameter_sets(), experiment, job.params.days))
