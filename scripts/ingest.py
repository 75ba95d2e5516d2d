from job import Job, run

from mct1evo.data.dataset import to_dataset
from mct1evo.data.reader import read_measurements


def main(job: Job) -> None:
    job.save(to_dataset(read_measurements(job.input[0], **job.params.options)))


run(main)
