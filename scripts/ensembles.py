from mct1evo.analyses.bootstrap.ensembles import ensemble, independent_draws, table_draws
from mct1evo.inference.seeding import generator
from mct1evo.model.experiments import ParameterSet
from mct1evo.model.labels import parameter_names
from mct1evo.scripting import save
from mct1evo.solvers.choice import make_solver
from mct1evo.store import load

params = snakemake.params
problem, size, rng = params.problem, params["size"], generator(params.seed, "ensemble")
if params.table:
    kinds = {"independent": table_draws(params.table, size, rng)}
else:
    bootstrap = load(snakemake.input.refits)
    refits = {name: bootstrap[name].values for name in parameter_names(bootstrap)}
    kinds = {
        "independent": independent_draws(refits, size, rng),
        "refits": {name: values[:size] for name, values in refits.items()},
    }
own = ParameterSet(problem.fixed | kinds["independent"], problem.variant)
solver, experiments = make_solver(**params.solver), own.experiments(problem.experiments)
for kind, draws in kinds.items():
    runs = ensemble(solver, draws, problem.fixed, experiments, params.last_day)
    save(runs.assign_attrs(kind=kind), snakemake, snakemake.output[kind])
