"""Each calibration's best parameter set, simulated beside the data."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Need, Output, Table, Text
from mct1evo.analyses.scope import MEASUREMENTS, Results, Scope, files

FIT = """The best fit (lines) and the data (symbols). If there are refits, a pale band holds the
central 95% of simulations with each parameter drawn on its own from its interval. A dark band,
where there is one, holds that of the refits as they are, and can be as thin as the line."""
MODELS = "The best fits of the rival models to the same data."
DISTRIBUTIONS = (
    " The distribution of MCT1 is per decade, as a cytometer shows it, for levels above 0."
)
BOUNDS = "The bounds used, at the scale of these data. They are the prior of the posterior too."
MISSES = """Each best fit's normalised RMSE: the root mean square of its distance from the range of
the replicates, as a share of the observable's largest mean or day-0 value."""
TABLE = "The parameter sets and their R. An empty cell is a mechanism that is off."


class Settings(Analysis):
    title = "The best fits"
    reproduces = True

    def seconds(self, scope: Scope, calibration: str) -> float:
        return scope.calibrations[calibration].seconds()

    def results(self, scope: Scope) -> Results:
        runs = {name: files(f"simulations/{name}", s.fits) for name, s in scope.sources.items()}
        return {"simulations": runs}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        data = {"measurements": MEASUREMENTS}
        caption = FIT + DISTRIBUTIONS * Need.MCT1.is_met(scope)
        for source, runs in reversed(scope.results["simulations"].items()):
            about = {"cell_line": scope.cell_line, "source": scope.sources[source].title}
            for name, run in runs.items():
                ensembles = scope.results["ensembles"].get(f"{source}/{name}", {})
                if ensembles or name == scope.main or name not in scope.models:
                    inputs = data | {"simulation": run, "ensembles": ensembles}
                    options = about | {"calibration": name}
                    yield Figure(f"{source}/fit_{name}", "figure.fit", inputs, caption, options)
            if len(rivals := {name: runs[name] for name in scope.models_of(source)}) > 1:
                inputs = data | {"simulations": rivals}
                yield Figure(f"{source}/models", "figure.models", inputs, MODELS, about)
        fits = {name: source.fits for name, source in scope.sources.items()}
        yield Table("calibration", "summary.table", {"fits": fits}, TABLE)
        yield Text(scope.place_of_cautions, "summary.cautions", {"fits": scope.fits})
        yield Table("misses", "summary.misses", {"fits": scope.fits}, MISSES)
        yield Table("bounds", "summary.bounds", {"fits": scope.fits}, BOUNDS)
