import warnings

from job import running

from mct1evo.data.points import Point
from mct1evo.inference.posterior import sample_posterior
from mct1evo.model.problem import Problem

with running() as job:
    params, first = job.params, [job.load(path) for path in job.input]
    problem, points = (
        Problem(**params.sampling["problem"]),
        [Point(**p) for p in params.sampling["points"]],
    )
    result = sample_posterior(problem, points, seed=params.seed, first=first, **params.budget)
    if not result.converged:
        warnings.warn(f"{job.wildcards.sampling} has not converged: {result.fault}", stacklevel=1)
    job.save(result)
