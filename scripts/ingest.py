from mct1evo.data.dataset import to_dataset
from mct1evo.data.reader import read_measurements
from mct1evo.scripting import save

result = to_dataset(read_measurements(snakemake.input.data_files[0], **snakemake.params.options))
save(result, snakemake)
