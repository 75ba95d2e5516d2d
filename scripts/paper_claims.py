from mct1evo.paper.claim_quantities import claim_quantities
from mct1evo.scripting import load_by_name, save
from mct1evo.store import load

widened = {"widened": load(snakemake.input.widened)} if snakemake.input.widened else {}
result = claim_quantities(load_by_name(snakemake.input.models) | widened, snakemake.params.seed)
save(result, snakemake)
