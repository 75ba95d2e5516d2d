from job import running

from mct1evo.analyses.measurements.compute import gates
from mct1evo.data.reader import read_measurements

with running() as job:
    job.save(gates(read_measurements(job.input[0], **job.params.options).distributions))
