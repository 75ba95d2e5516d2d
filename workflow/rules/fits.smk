# A fit takes its own points as a param, so no other reading reruns it. An `ancient` input of
# measurements.nc would not do: while ingest is due, Snakemake skips the check of what follows it.
rule fit:
    input:
        RECORDS,
    output:
        "results/fits/{calibration}.nc",
    log:
        "logs/fit/{calibration}.log",
    priority: 3
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(lambda w: search_seconds(w.calibration, fit_method(w.calibration))),
        mem_mb=megabytes,
    params:
        further_floor=0,
        problem=lambda w: plan.problems[w.calibration],
        method=lambda w: fit_method(w.calibration),
        seed=settings.seed,
        points=lambda w: points_of(w.calibration),
        code=lambda w: code(
            "fit", solver=solver_of(w.calibration), method=fit_method(w.calibration)
        ),
    script:
        "../../scripts/fit.py"


use rule fit as floored_fit with:
    output:
        "results/analysis/floored_fits/{calibration}.nc",
    log:
        "logs/floored_fit/{calibration}.log",
    params:
        further_floor=settings.model_comparison.relative_floor,


rule score_published:
    input:
        RECORDS,
    output:
        expand("results/published/{name}.nc", name=plan.published),
    log:
        "logs/score_published.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        sets=published_sets("published", plan.published),
        experiments={name: plan.problems[name]["experiments"] for name in plan.published},
        points={name: points_of(name) for name in plan.published},
        code=code("score_published", solver=study.solver("exact")),
    script:
        "../../scripts/score_published.py"


rule compare_optimisers:
    input:
        "results/fits/{calibration}.nc",
    output:
        "results/analysis/optimisers/{calibration}.nc",
    log:
        "logs/compare_optimisers/{calibration}.log",
    priority: 1
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(lambda w: sum(search_seconds(w.calibration, m) for m in rival_methods(w))),
        mem_mb=megabytes,
    params:
        methods=rival_methods,
        seed=settings.seed,
        code=lambda w: code("compare_optimisers", solver=solver_of(w.calibration)),
    script:
        "../../scripts/compare_optimisers.py"
