from mct1evo.analyses.populations.compute import populations
from mct1evo.data.reader import read_measurements
from mct1evo.scripting import save

samples = read_measurements(snakemake.input.data_files[0], **snakemake.params.options).distributions
save(populations([s for s in samples if s.cell_line == snakemake.params.cell_line]), snakemake)
