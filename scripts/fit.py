from job import Job, run

from mct1evo.data.points import Point, floored
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective


def main(job: Job) -> None:
    params = job.params
    points = [Point(**point) for point in params.points]
    objective = Objective(params.problem, floored(points, params.further_floor))
    job.save(calibrate(objective, seed=params.seed, method=params.method))


run(main)
