PUBLISHED = scope.sources["published"]


rule score_published:
    input:
        **tracked("score_published"),
    output:
        PUBLISHED.fits.values(),
    log:
        "logs/score_published.log",
    localrule: True
    params:
        sets=PUBLISHED.given(PUBLISHED.fits),
        experiments={name: scope.experiments(name) for name in PUBLISHED.fits},
        points={name: scope.calibrations[name].plain_points() for name in PUBLISHED.fits},
        code=code("score_published", solver=study.solver("exact")),
    run:
        perform("score_published", input, output, params, wildcards, log)


use rule ensembles as published_ensemble with:
    input:
        **tracked("published_ensemble"),
    output:
        independent="results/ensembles/published/{calibration}_independent.nc",
    log:
        "logs/ensembles/published/{calibration}.log",
    localrule: settings.simulation.solver == "exact"
    params:
        table=lambda w: PUBLISHED.intervals[w.calibration],
        fixed={},


rule measure_claims:
    input:
        **tracked(
            "measure_claims",
            models=lambda w: [
                path
                for name, path in scope.results["posteriors"][w.data].items()
                if name in ("full", "rescue")
            ],
            widened=lambda w: scope.results["explanations"].get(w.data, {}).get("full", []),
        ),
    output:
        "results/analysis/claims/{data}.nc",
    log:
        "logs/measure_claims/{data}.log",
    localrule: True
    params:
        seed=settings.seed,
        code=code("paper_claims", solver=study.solver("exact")),
    run:
        perform("paper_claims", input, output, params, wildcards, log)


rule figures_published:
    input:
        plan.drawn("published"),
