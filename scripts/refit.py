from job import Job, run

from mct1evo.inference.bootstrap import refit
from mct1evo.inference.objective import Objective


def main(job: Job) -> None:
    fit, params = job.load(job.input[0]), job.params
    objective = Objective.from_dataset(fit)
    indices = range(int(job.wildcards.first), int(job.wildcards.last) + 1)
    job.save(
        refit(objective, objective.optimum(fit), indices, seed=params.seed, method=params.method)
    )


run(main)
