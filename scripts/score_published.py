from mct1evo.inference.calibration import assess
from mct1evo.inference.objective import Objective
from mct1evo.model.problem import Problem
from mct1evo.scripting import save

params = snakemake.params
for (name, parameters), path in zip(params.sets.items(), snakemake.output, strict=True):
    problem = Problem({}, parameters, params.experiments[name], params.solver)
    save(assess(Objective(problem, params.points[name]), parameters), snakemake, path)
