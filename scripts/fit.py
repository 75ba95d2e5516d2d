from mct1evo.data.points import floored
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective
from mct1evo.scripting import save

params = snakemake.params
objective = Objective(params.problem, floored(params.points, params.further_floor))
save(calibrate(objective, seed=params.seed, method=params.method), snakemake)
