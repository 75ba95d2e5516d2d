from job import Job, run

from mct1evo.data.dataset import readings_of
from mct1evo.data.points import fitted_points
from mct1evo.inference.calibration import assess
from mct1evo.inference.objective import Objective


def main(job: Job) -> None:
    readings = readings_of(job.load(job.input[0]), job.params.cell_line)
    for (name, parameters), path in zip(job.params.sets.items(), job.output, strict=True):
        experiments = job.params.experiments[name]
        points = fitted_points(readings, experiments, job.params.noise)
        problem = {"bounds": {}, "fixed": parameters, "experiments": experiments}
        job.save(
            assess(Objective(problem | {"solver": {"name": "exact"}}, points), parameters), path
        )


run(main)
