from job import running

from mct1evo.solvers.choice import make_solver
from mct1evo.solvers.trajectories import simulate

with running() as job:
    (own,) = job.parameter_sets().values()
    experiments = own.experiments(job.params.experiments)
    job.save(simulate(make_solver(**job.params.solver), own.values, experiments, job.params.days))
