"""Some events of each gated sample, as a dataset from which its gate is drawn."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from mct1evo.data.measurements import Distribution
from mct1evo.model.labels import labelled, text


def gates(samples: Sequence[Distribution]) -> xr.Dataset:
    gated = [sample for sample in samples if sample.summary.axes]
    count = max((len(sample.summary.dots) for sample in gated), default=0)
    values, inside = np.full((len(gated), count, 3), np.nan), np.zeros((len(gated), count), bool)
    for number, sample in enumerate(gated):
        dots = np.array(sample.summary.dots)
        values[number, : len(dots), : dots.shape[1] - 1] = dots[:, :-1]
        inside[number, : len(dots)] = dots[:, -1]
    several = len({sample.cell_line for sample in gated}) > 1
    names = [
        f"{s.cell_line}, " * several + f"{s.experiment}, day {s.day:.3g}, {s.replicate}"
        for s in gated
    ]
    channels = np.reshape([[*sample.summary.axes, ""][:3] for sample in gated], (-1, 3))
    shares = [sample.summary.kept / sample.summary.events for sample in gated]
    return xr.Dataset(
        {
            "name": text("sample", names, "experiment, day and replicate"),
            "share": labelled("sample", shares, "1", "share of the events that is kept"),
            "channel": text(("sample", "axis"), channels, "channel"),
            "value": labelled(("sample", "dot", "axis"), values, "a.u.", "value of an event"),
            "inside": labelled(("sample", "dot"), inside, "1", "whether the event is kept"),
        }
    )
