from job import running

from mct1evo.analyses.coverage.compute_posterior import posterior_trial
from mct1evo.inference.objective import Objective
from mct1evo.inference.posterior import Posterior
from mct1evo.model.labels import parameters_of

with running() as job:
    fit = job.load(job.input[0])
    objective = Objective.from_dataset(fit)
    given = parameters_of(fit) | (job.params.truth or {})
    truth = None if job.wildcards.origin == "prior" else given
    real = Posterior(objective.problem, objective.points)
    job.save(posterior_trial(real, truth, int(job.wildcards.number), **job.params.options))
