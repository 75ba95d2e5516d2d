from job import Job, run

from mct1evo.inference.diagnostics import diagnose


def main(job: Job) -> None:
    job.save(diagnose(job.load_by_name(job.input.fits)))


run(main)
