from job import running

from mct1evo.analyses.bootstrap.ensembles import ensemble, independent_draws, table_draws
from mct1evo.inference.seeding import generator
from mct1evo.model.experiments import ParameterSet
from mct1evo.model.labels import parameter_names
from mct1evo.solvers.choice import make_solver

with running() as job:
    params, rng = job.params, generator(job.params.seed, "ensemble")
    size = params["size"]
    if params.table:
        kinds = {"independent": table_draws(params.table, size, rng)}
    else:
        bootstrap = job.load(job.input[0])
        refits = {name: bootstrap[name].values for name in parameter_names(bootstrap)}
        kinds = {
            "independent": independent_draws(refits, size, rng),
            "refits": {name: values[:size] for name, values in refits.items()},
        }
    own = ParameterSet(params.fixed | kinds["independent"], params.variant)
    solver, experiments = make_solver(**params.solver), own.experiments(params.experiments)
    for kind, draws in kinds.items():
        runs = ensemble(solver, draws, params.fixed, experiments, params.last_day)
        job.save(runs.assign_attrs(kind=kind), job.output[kind])
