import json

import xarray as xr
from job import running

from mct1evo import store

BATCH_KEYS = {"first", "last", "replicates", "number", "origin", "kind"}

with running() as job:
    parts = [job.load(path) for path in job.input]
    whole = xr.concat(parts, job.params.along, data_vars="all", coords="minimal", compat="override")
    settings = {k: v for k, v in json.loads(whole.attrs["settings"]).items() if k not in BATCH_KEYS}
    store.save(store.stamped(whole, seed=job.seed, settings=settings), job.path(job.output[0]))
