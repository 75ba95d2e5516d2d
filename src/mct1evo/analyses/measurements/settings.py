"""The measurements as they were read."""

import hashlib
import re
from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Output
from mct1evo.analyses.scope import MEASUREMENTS, Scope
from mct1evo.model.events import marks_of, steps_of
from mct1evo.model.quantities import OBSERVABLES

CULTURE = "Cell number, glucose and lactate over time, as mean and sd of the replicates."
BARS = "MCT1 by flow cytometry, in fluorescence units (a.u.). Circles are single replicates."
SERIES = "A further column of the measurements file, for each cell line. It is not fitted."


class Settings(Analysis):
    title = "The measurements"

    def digest(self, scope: Scope) -> str:
        """It changes with the values read, and not with the file that holds them."""
        values = [reading[:-1] for reading in scope.measurements.readings], scope.measurements.units
        return hashlib.sha256(repr(values).encode()).hexdigest()[:16]

    def outputs(self, scope: Scope) -> Iterator[Output]:
        data, culture = {"measurements": MEASUREMENTS}, ("cells", "glucose", "lactate")
        lines = {r.cell_line for r in scope.measurements.readings if r.observable in culture}
        marks = {
            name: marks_of(steps_of(each["medium_changes"], each.get("events", ())))
            for name, each in scope.experiments(*scope.calibrations).items()
        }
        for line in sorted(lines, key=lambda line: (line != scope.cell_line, line)):
            name = "culture" if line == scope.cell_line else f"culture_{slug(line)}"
            about = {"cell_line": line, "marks": marks}
            yield Figure(f"data/{name}", "figure.culture", data, CULTURE, about)
        for name in scope.measurements.units:
            options = {"observable": name}
            if name not in OBSERVABLES:
                yield Figure(f"data/series_{slug(name)}", "figure.series", data, SERIES, options)
            elif name.startswith("mct1"):
                yield Figure(f"data/bars_{name}", "figure.bars", data, BARS, options)


def slug(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:40] or "unnamed"
