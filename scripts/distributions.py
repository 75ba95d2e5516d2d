from job import running

from mct1evo.analyses.distributions.compute import measured, with_models
from mct1evo.data.reader import read_measurements
from mct1evo.model.labels import set_in
from mct1evo.solvers.choice import make_solver

with running() as job:
    samples = read_measurements(job.input.file, **job.params.options).distributions
    result = measured([sample for sample in samples if sample.cell_line == job.params.cell_line])
    sets = {name: set_in(fit) for name, fit in job.load_by_name(job.input.fits).items()}
    job.save(with_models(result, make_solver(**job.params.solver), sets, job.params.experiments))
