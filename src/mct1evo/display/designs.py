"""Whether the report's one piece of advice is a design."""

from collections.abc import Mapping

import xarray as xr

from mct1evo.display.data_sets import MEASURED


def can_advise(designs: Mapping[str, xr.Dataset]) -> bool:
    return MEASURED in designs and bool(designs[MEASURED].converged)
