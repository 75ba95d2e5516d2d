from mct1evo.analyses.long_term.compute import long_term
from mct1evo.scripting import parameter_sets, save
from mct1evo.solvers.choice import make_solver

solver, experiment = make_solver(**snakemake.params.solver), snakemake.params.experiment
save(long_term(solver, parameter_sets(snakemake), experiment, snakemake.params.days), snakemake)
