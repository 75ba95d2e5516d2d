from job import Job, run

from mct1evo.data.dataset import readings_of
from mct1evo.data.points import fitted_points, floored
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective


def main(job: Job) -> None:
    params = job.params
    readings = readings_of(job.load(job.input[0]), params.cell_line)
    points = fitted_points(readings, params.problem["experiments"], params.noise)
    objective = Objective(params.problem, floored(points, params.further_floor))
    job.save(calibrate(objective, seed=params.seed, method=params.method))


run(main)
