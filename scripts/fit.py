from job import running

from mct1evo.data.points import Point, floored
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective

with running() as job:
    params = job.params
    points = [Point(**point) for point in params.points]
    objective = Objective(params.problem, floored(points, params.further_floor))
    job.save(calibrate(objective, seed=params.seed, method=params.method))
