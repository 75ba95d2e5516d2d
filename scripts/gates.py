from mct1evo.analyses.measurements.compute import gates
from mct1evo.data.reader import read_measurements
from mct1evo.scripting import save

result = gates(
    read_measurements(snakemake.input.data_files[0], **snakemake.params.options).distributions
)
save(result, snakemake)
