from job import running

from mct1evo.data.points import Point
from mct1evo.inference.calibration import assess
from mct1evo.inference.objective import Objective
from mct1evo.model.problem import Problem

with running() as job:
    for (name, parameters), path in zip(job.params.sets.items(), job.output, strict=True):
        experiments = job.params.experiments[name]
        points = [Point(**point) for point in job.params.points[name]]
        problem = Problem({}, parameters, experiments)
        job.save(assess(Objective(problem, points), parameters), path)
