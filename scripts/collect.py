import json

import xarray as xr

from mct1evo import store

BATCH_KEYS = {"first", "last", "replicates", "number", "origin", "kind"}

parts = [store.load(path) for path in snakemake.input.parts]
along = snakemake.params.along
whole = xr.concat(parts, along, data_vars="all", coords="minimal", compat="override")
settings = {k: v for k, v in json.loads(whole.attrs["settings"]).items() if k not in BATCH_KEYS}
store.save(
    store.stamped(whole, seed=snakemake.config["seed"], settings=settings), snakemake.output[0]
)
