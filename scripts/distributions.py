from pathlib import Path

from mct1evo.analyses.distributions.compute import measured, with_models
from mct1evo.data.reader import read_measurements
from mct1evo.scripting import save
from mct1evo.solvers.choice import make_solver
from mct1evo.store import load

samples = read_measurements(snakemake.input.data_files[0], **snakemake.params.options).distributions
result = measured([sample for sample in samples if sample.cell_line == snakemake.params.cell_line])
drawn = [
    (Path(path).stem, load(path), experiments)
    for path, experiments in zip(snakemake.input.fits, snakemake.params.experiments, strict=True)
]
save(with_models(result, make_solver(**snakemake.params.solver), drawn), snakemake)
