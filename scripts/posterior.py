from job import running

from mct1evo.analyses.posterior.compute import bands
from mct1evo.data.points import Point
from mct1evo.inference.posterior import sample_posterior

with running() as job:
    params, like = job.params, job.load(job.input.get("start"))
    points = [Point(**point, sd=1) for point in (*params.points, *params.estimates)]
    result = sample_posterior(params.problem, points, seed=params.seed, like=like, **params.budget)
    job.save(result, job.output.draws)
    job.save(bands(result, params.seed), job.output.bands)
