from mct1evo.scripting import parameter_sets, save
from mct1evo.solvers.choice import make_solver
from mct1evo.solvers.trajectories import simulate

(own,) = parameter_sets(snakemake).values()
experiments = own.experiments(snakemake.params.experiments)
result = simulate(
    make_solver(**snakemake.params.solver), own.values, experiments, snakemake.params.days
)
save(result, snakemake)
