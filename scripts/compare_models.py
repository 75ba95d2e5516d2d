from job import Job, run

from mct1evo.inference.comparison import compare


def main(job: Job) -> None:
    fits = {noise: job.load_by_name(paths) for noise, paths in job.input.items()}
    job.save(compare(fits).assign_attrs(relative_floor=job.params.relative_floor))


run(main)
