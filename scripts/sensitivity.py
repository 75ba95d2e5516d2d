from job import Job, run

from mct1evo.inference.objective import Objective
from mct1evo.inference.sensitivity import sensitivity


def main(job: Job) -> None:
    fit = job.load(job.input[0])
    objective = Objective.from_dataset(fit)
    options = {name: job.params[name] for name in ("samples", "spread", "seed")}
    job.save(sensitivity(objective, objective.optimum(fit), **options))


run(main)
