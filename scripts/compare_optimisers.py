from job import Job, run

from mct1evo.inference.objective import Objective
from mct1evo.inference.progress import progress


def main(job: Job) -> None:
    objective = Objective.from_dataset(job.load(job.input[0]))
    job.save(progress(objective, job.params.methods, job.params.seed))


run(main)
