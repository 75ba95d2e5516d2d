from job import running

from mct1evo.model.experiments import experiments_from
from mct1evo.solvers.choice import make_solver
from mct1evo.solvers.trajectories import simulate

with running() as job:
    (parameters,) = job.parameter_sets().values()
    experiments = experiments_from(job.params.experiments)
    job.save(simulate(make_solver(**job.params.solver), parameters, experiments, job.params.days))
