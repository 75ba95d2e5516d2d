from job import running

from mct1evo.data.dataset import to_dataset
from mct1evo.data.reader import read_measurements

with running() as job:
    job.save(to_dataset(read_measurements(job.input[0], **job.params.options)))
