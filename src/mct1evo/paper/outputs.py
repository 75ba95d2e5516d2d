"""The comparison with the paper, which a study has only if its measurements are the paper's."""

import re
from collections.abc import Iterator, Sequence

from mct1evo.analyses.interface import Analysis, Output, Table, Text
from mct1evo.analyses.scope import MEASUREMENTS, Scope, Source, Values, files
from mct1evo.data.measurements import Reading
from mct1evo.data.points import Point
from mct1evo.paper import published

# A figure takes the number of the paper's that shows the same. The first match counts.
NUMBERS = {
    r"culture$": "fig1_culture",
    r"culture_": "figS1_",
    r"bars_": "fig2B_",
    r"series_(?=.*(?i:apopto))": "figS2_",
    r"series_(?=.*(?i:rna))": "figS4_",
    r"fit_full$": "fig3_full",
    r"fit_rescue$": "figS10_rescue",
    r"refits_full(?=_bootstrap$)": "figS6_full",
    r"refits_rescue(?=_bootstrap$)": "figS11_rescue",
    r"equilibria$": "fig4_equilibria",
    r"models$": "figS5_models",
    r"long_term$": "figS7_long_term",
    r"sweeps$": "figS8_sweeps",
    r"constant_media$": "figS9_constant_media",
}
TABLE = "Each number of the paper, beside that of its own parameters and that of our refit."


def numbered(figure: str) -> str:
    folder, name = figure.split("/")
    for pattern, number in NUMBERS.items():
        if start := re.match(pattern, name):
            return f"{folder}/{number}{name[start.end() :]}"
    return figure


def sources(calibrations: Sequence[str], readings: Sequence[Reading]) -> dict[str, Source]:
    """The published sets are never drawn over another lab's cells."""
    sets, same = published.parameter_sets(), published.are_the_papers(readings)
    fits = files("published", (name for name in sets if name in calibrations and same))
    return {"published": Source("published parameters", fits, sets, published.bootstrap_tables())}


def estimates(readings: Sequence[Reading]) -> list[Point]:
    """The authors' estimates of the MCT1 variance say nothing of another lab's cells."""
    given = published.variance_estimates() if published.are_the_papers(readings) else []
    return [Point(**point, sd=1.0) for point in given]


class Comparison(Analysis):
    title = "Which of the paper's numbers reproduce?"
    reproduces = True

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not scope.sources["published"].fits:
            return
        made, runs = scope.results, {}
        for name, source in scope.sources.items():
            runs[name] = {
                "fits": source.fits,
                "simulations": made["simulations"][name],
                "refits": {} if source.sets else made["refits"],
                "long_run": made["long_runs"].get(name),
                "what_ifs": made["what_ifs"].get(name, {}) if scope.main == "full" else {},
            }
        yield Text("findings", "reproduction.findings", runs)
        yield Table("reproduction", "reproduction.table", runs, TABLE)
        fits = {"given": runs["published"]["fits"], "refit": scope.fits}
        yield Text("reproduced", "reproduction.headline", fits)
        yield Text("scores", "reproduction.scores", fits)

    def notes(self, scope: Scope) -> Iterator[str]:
        if not scope.sources["published"].fits:
            yield "These are not the paper's measurements, so nothing here is compared with it."


class Claims(Analysis):
    title = "Do the data support the paper's claims?"

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not scope.sources["published"].fits:
            return
        made = scope.results
        posteriors = made["posteriors"]
        judged = [data for data, paths in posteriors.items() if {"full", "rescue"} & {*paths}]
        quantities = files("analysis/claims", judged)
        inputs: Values = {
            "posteriors": posteriors,
            "verdicts": made["verdicts"],
            "measurements": MEASUREMENTS,
            "quantities": quantities,
            "outlooks": made["outlooks"],
        }
        inputs["own_sets"] = made["long_runs"].get("published")
        yield Text("claims", "claims.verdicts", inputs, "", {"cell_line": scope.cell_line})
        yield Table(
            "claims",
            "claims.table",
            inputs,
            "The verdicts at the top of this page, with all their numbers.",
            {"cell_line": scope.cell_line},
        )
