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
GATES = """Some 1,500 events of each cytometry file, and its ten brightest. The mean and the
variance of MCT1 are those of the events that are kept."""
GATES_IN_A_FIGURE = 12
SERIES = "A further column of the measurements file, for each cell line. It is not fitted."


class Settings(Analysis):
    title = "The measurements"
    reproduces = True

    def digest(self, scope: Scope) -> str:
        """It changes with the values read, and not with the file that holds them."""
        values = [reading[:-1] for reading in scope.measurements.readings], scope.measurements.units
        return hashlib.sha256(repr(values).encode()).hexdigest()[:16]

    def digest_of_gates(self, scope: Scope) -> str:
        samples = [sample[:-1] for sample in scope.measurements.distributions]
        return hashlib.sha256(repr(samples).encode()).hexdigest()[:16]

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
        gated = sum(bool(sample.summary.axes) for sample in scope.measurements.distributions)
        for number, first in enumerate(range(0, gated, GATES_IN_A_FIGURE), 1):
            name, part = f"data/gates_{number}", {"first": first, "count": GATES_IN_A_FIGURE}
            yield Figure(name, "figure.gates", {"gates": "results/analysis/gates.nc"}, GATES, part)


def slug(text: str) -> str:
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:40] or "unnamed"
