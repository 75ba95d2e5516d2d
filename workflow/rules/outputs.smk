# The results and tables that this study has.

from mct1evo import published

SOURCES = ["published", "refit"] if plan.published else ["refit"]
SCENARIOS = ["equilibria", "constant_media"] + ["sweeps"] * bool(settings.scenarios.sweeps)
FLOORED_FITS = [f"results/analysis/floored_fits/{name}.nc" for name in plan.models]


def files(folder, names):
    return {name: f"results/{folder}/{name}.nc" for name in names}


def paths_in(tree):
    """Every path in nested mappings and lists, once."""
    if isinstance(tree, str):
        return [tree]
    branches = tree.values() if isinstance(tree, dict) else tree
    return sorted({path for branch in branches for path in paths_in(branch)})


def ensembles_of(source, name):
    if name not in plan.bootstrapped:
        return {}
    kinds = ["independent", "refits"]
    if source == "published":
        kinds = ["independent"] * (name in published.bootstrap_tables())
    return {kind: f"results/ensembles/{source}/{name}_{kind}.nc" for kind in kinds}


def results_of(source):
    names = plan.calibrations_of(source)
    results = {
        "fits": files("fits" if source == "refit" else "published", names),
        "simulations": files(f"simulations/{source}", names),
        "ensembles": {name: ensembles_of(source, name) for name in names},
    }
    if plan.runs("long_term") and plan.models_of(source):
        results["long_term"] = f"results/long_term/{source}.nc"
    if plan.runs("scenarios") and MAIN in names:
        results |= files(f"scenarios/{source}", SCENARIOS)
    return results


def list_results():
    analyses = ["diagnostics", "model_comparison", "sensitivity", "next_measurement"]
    floored = plan.runs("model_comparison")
    return {
        **{source: results_of(source) for source in SOURCES},
        **files("analysis", filter(plan.runs, analyses)),
        "bootstrap": files("bootstrap", plan.bootstrapped),
        "profiles": files("analysis/profiles", plan.profiled),
        "floored_fits": files("analysis/floored_fits", plan.calibrations * floored),
        "floored_profiles": files("analysis/floored_profiles", plan.profiled * floored),
        "optimisers": files("analysis/optimisers", plan.models * plan.runs("optimiser_comparison")),
    }


def list_tables():
    """Each is a function of mct1evo.report.tables."""
    wanted = {
        "reproduction": plan.published,
        "calibration": True,
        "bootstrap": plan.bootstrapped,
        "long_term": plan.runs("long_term"),
        "residuals": plan.runs("diagnostics"),
        "diagnostics": plan.runs("diagnostics"),
        "identifiability": plan.profiled,
        "model_comparison": plan.runs("model_comparison"),
        "sensitivity": plan.runs("sensitivity"),
        "next_measurement": plan.runs("next_measurement"),
        "next_measurement_check": plan.runs("next_measurement"),
        "optimisers": plan.runs("optimiser_comparison"),
    }
    return [f"results/tables/{name}.csv" for name, present in wanted.items() if present]


RESULTS = list_results()
TABLES = list_tables()
