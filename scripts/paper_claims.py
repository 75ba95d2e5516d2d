from job import running

from mct1evo.paper.claim_quantities import claim_quantities

with running() as job:
    widened = {"widened": job.load(job.input.widened)} if job.input.widened else {}
    job.save(claim_quantities(job.load_by_name(job.input.models) | widened, job.params.seed))
