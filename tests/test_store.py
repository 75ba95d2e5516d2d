import xarray as xr

import mct1evo
from mct1evo import store
from mct1evo.model.labels import text


def test_texts_that_are_collected_from_files_keep_their_length(tmp_path):
    rulings, file = ["open", "not seen"], tmp_path / "result.nc"
    parts = []
    for ruling in rulings:
        store.save(xr.Dataset({"ruling": text("lab", [ruling], "ruling")}), file)
        parts.append(mct1evo.load(file))
    store.save(xr.concat(parts, "lab"), file)
    assert mct1evo.load(file).ruling.values.tolist() == rulings
