use rule fit as floored_fit with:
    input:
        **tracked("floored_fit"),
    output:
        "results/analysis/floored_fits/{calibration}.nc",
    log:
        "logs/floored_fit/{calibration}.log",
    resources:
        **request("floored_fit", plan.analyses["fit"].seconds, scope),
    params:
        further_floor=settings.model_comparison.relative_floor,


rule compare_models:
    input:
        **tracked(
            "compare_models",
            replicate=scope.sources["refit"].fitted(scope.models),
            floored=files("analysis/floored_fits", scope.models).values(),
        ),
    output:
        "results/analysis/model_comparison.nc",
    log:
        "logs/compare_models.log",
    localrule: True
    params:
        relative_floor=settings.model_comparison.relative_floor,
        code=code("model_comparison", solver=study.solver("exact")),
    run:
        perform("model_comparison", input, output, params, wildcards, log)
