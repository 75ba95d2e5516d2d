from job import running

from mct1evo.analyses.sensitivity.compute import sensitivity
from mct1evo.inference.objective import Objective

with running() as job:
    fit, posterior = job.load(job.input.fit), job.load(job.input.posterior or None)
    objective = Objective.from_dataset(fit)
    options = {name: job.params[name] for name in ("samples", "spread", "seed")}
    job.save(sensitivity(objective, objective.optimum(fit), posterior, **options))
