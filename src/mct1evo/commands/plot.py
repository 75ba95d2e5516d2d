"""The figure of `mct1evo check --plot`."""

from pathlib import Path

from mct1evo.analyses.measurements.compute import gates
from mct1evo.analyses.measurements.figure import overview
from mct1evo.data.dataset import to_dataset
from mct1evo.display.style import house_style, with_marker
from mct1evo.model.errors import InputError
from mct1evo.study.study import Study

_MOST_GATES = 48  # the report draws them all


def plot(study: Study, path: Path) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"--plot {path}: name a .png, .pdf or .svg file")
    measurements = study.measurements
    shown = gates(measurements.distributions).isel(sample=slice(_MOST_GATES))
    with house_style(dpi=150, font_size=8):
        try:
            with_marker(overview(to_dataset(measurements), shown), **study.naming()).savefig(path)
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None
