from job import running

from mct1evo.paper.stakes import stakes

with running() as job:
    widened = {"widened": job.load(job.input.widened)} if job.input.widened else {}
    job.save(stakes(job.load_by_name(job.input.models) | widened, job.params.seed))
