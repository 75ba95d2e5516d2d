from pathlib import Path

from job import running

from mct1evo.analyses.distributions.compute import measured, with_models
from mct1evo.data.reader import read_measurements
from mct1evo.solvers.choice import make_solver

with running() as job:
    samples = read_measurements(job.input.read, **job.params.options).distributions
    result = measured([sample for sample in samples if sample.cell_line == job.params.cell_line])
    drawn = [
        (Path(path).stem, job.load(path), experiments)
        for path, experiments in zip(job.input.fits, job.params.experiments, strict=True)
    ]
    job.save(with_models(result, make_solver(**job.params.solver), drawn))
