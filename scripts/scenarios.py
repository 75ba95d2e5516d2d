from mct1evo.analyses.scenarios.compute import constant_media, equilibrium_map, sweep
from mct1evo.scripting import parameter_sets, save
from mct1evo.solvers.choice import make_solver

params, ((name, own),) = snakemake.params, parameter_sets(snakemake).items()
results, initial = {}, params.experiment["initial"]
if hasattr(snakemake.output, "equilibria"):
    results["equilibria"] = equilibrium_map(own.values, params.media)
    results["constant_media"] = constant_media(own.values, initial, params.media, params.days)
if params.sweeps:
    solver = make_solver(**params.solver)
    results["sweeps"] = sweep(solver, own, params.experiment, params.sweeps, params.last_day)
for output, result in results.items():
    save(result.assign_attrs(calibration=name), snakemake, snakemake.output[output])
