from mct1evo.inference.posterior import one_run
from mct1evo.scripting import save

params = snakemake.params
options = {name: params[name] for name in ("seed", "day_error", "particles", "draws")}
save(one_run(params.problem, params.points, int(snakemake.wildcards.run), **options), snakemake)
