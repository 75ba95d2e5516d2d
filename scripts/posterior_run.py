from job import running

from mct1evo.data.points import Point
from mct1evo.inference.posterior import one_run
from mct1evo.model.problem import Problem

with running() as job:
    sampling = job.params.sampling
    options = {name: job.params[name] for name in ("seed", "day_error", "particles", "draws")}
    points = [Point(**point) for point in sampling["points"]]
    job.save(one_run(Problem(**sampling["problem"]), points, int(job.wildcards.run), **options))
