# The figures that this study has. A new figure is one `add` below.

import re
from pathlib import Path

from mct1evo import published
from mct1evo.model.quantities import OBSERVABLES

MEASUREMENTS = "results/measurements.nc"


def add(figures, name, plot, inputs, **options):
    """`plot` names a function in mct1evo.plots, which gets `inputs` loaded, and `options`."""
    stem = f"results/figures/{name}"
    while stem.casefold() in map(str.casefold, figures):
        stem += "_"
    figures[stem] = {"plot": plot, "inputs": inputs, "options": options}


def slug(text):
    return re.sub("[^A-Za-z0-9]+", "_", text).strip("_")[:40] or "unnamed"


def data_figures():
    figures, data = {}, {"measurements": MEASUREMENTS}
    measured = {(r.cell_line, r.observable) for r in study.measurements.readings}
    for line in sorted(study.cell_lines, key=lambda line: line != study.cell_line):
        if measured & {(line, name) for name in ("cells", "glucose", "lactate")}:
            name = "fig1_culture" if line == study.cell_line else f"figS1_{slug(line)}"
            add(figures, f"data/{name}", "data.culture", data, cell_line=line)
    for observable in study.measurements.units:
        if observable.startswith("mct1") and observable in OBSERVABLES:
            add(figures, f"data/fig2B_{observable}", "data.bars", data, observable=observable)
        elif observable not in OBSERVABLES:
            kind = observable.casefold()
            prefix = "figS2" if "apopto" in kind else "figS4" if "rna" in kind else "series"
            add(
                figures,
                f"data/{prefix}_{slug(observable)}",
                "data.series",
                data,
                observable=observable,
            )
    return figures


def simulation_figures(source):
    figures, results = {}, RESULTS[source]
    about = {"cell_line": study.cell_line, "source": source}
    for name, simulation in results["simulations"].items():
        ensembles = results["ensembles"][name]
        fit, spread = {"full": ("fig3", "figS6"), "rescue": ("figS10", "figS11")}.get(
            name, ("fit", "refits")
        )
        if ensembles or name == MAIN or name not in plan.models:
            inputs = {
                "measurements": MEASUREMENTS,
                "simulation": simulation,
                "ensembles": ensembles,
            }
            add(figures, f"{source}/{fit}_{name}", "fits.fit", inputs, calibration=name, **about)
        inputs, stem = {"fit": results["fits"][name]}, f"{source}/{spread}_{name}_bootstrap"
        if ensembles and source == "refit":
            inputs["refits"] = RESULTS["bootstrap"][name]
            add(figures, stem, "bootstrap.refitted", inputs, calibration=name)
        elif ensembles:
            table = published.bootstrap_tables()[name]
            add(figures, stem, "bootstrap.tabulated", inputs, calibration=name, table=table)
    if len(models := plan.models_of(source)) > 1:
        inputs = {
            "measurements": MEASUREMENTS,
            "simulations": files(f"simulations/{source}", models),
        }
        add(figures, f"{source}/figS5_models", "fits.models", inputs, **about)
    for name, plot in {
        "figS7_long_term": "long_term",
        "fig4_equilibria": "equilibria",
        "figS8_sweeps": "sweeps",
        "figS9_constant_media": "constant_media",
    }.items():
        if plot in results:
            add(
                figures,
                f"{source}/{name}",
                f"scenarios.{plot}",
                {"result": results[plot]},
                source=source,
            )
    return figures


def analysis_figures():
    figures = {}
    for name, plot in {
        "diagnostics": "quality.diagnostics",
        "model_comparison": "evidence.model_comparison",
        "next_measurement": "evidence.next_measurement",
        "sensitivity": "identification.sensitivity",
        "optimisers": "quality.optimisers",
    }.items():
        if RESULTS.get(name):
            add(figures, f"analysis/{name}", plot, {"result": RESULTS[name]})
    for name, profiles in RESULTS["profiles"].items():
        inputs = {"result": profiles, "fit": RESULTS["refit"]["fits"][name]}
        inputs |= {"refits": RESULTS["bootstrap"][name]} if name in plan.bootstrapped else {}
        table = published.bootstrap_tables().get(name) if name in plan.published else None
        add(
            figures,
            f"analysis/profiles_{name}",
            "identification.profiles",
            inputs,
            calibration=name,
            table=table,
        )
    return figures


def coverage_figures():
    figures, inputs = {}, {"result": "results/analysis/coverage.nc"}
    add(figures, "analysis/coverage", "identification.coverage", inputs)
    return figures


def leftovers():
    """Tables and figures on disk that this study does not make. They are the user's to delete."""
    on_disk = [*Path("results").glob("tables/*.csv"), *Path("results").glob("figures/*/*.png")]
    current = {*TABLES, *(f"{stem}.png" for stem in FIGURES), *rules.coverage.input}
    return sorted({str(path) for path in on_disk} - current)


# One job draws a whole folder, since starting matplotlib costs as much as a figure.
FIGURE_JOBS = {
    "data": data_figures(),
    **{source: simulation_figures(source) for source in SOURCES},
    "analysis": analysis_figures(),
}
FIGURES = {stem: figure for job in FIGURE_JOBS.values() for stem, figure in job.items()}
FIGURE_JOBS = {name: job for name, job in FIGURE_JOBS.items() if job} | {
    "coverage": coverage_figures()
}
