rule refit:
    input:
        "results/fits/{calibration}.nc",
    output:
        "results/bootstrap/batches/{calibration}/{first}-{last}.nc",
    log:
        "logs/refit/{calibration}/{first}-{last}.log",
    priority: 2
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(
            lambda w: (int(w.last) - int(w.first) + 1)
            * search_seconds(w.calibration, REFIT_METHOD)
        ),
        mem_mb=megabytes,
    params:
        method=REFIT_METHOD,
        seed=settings.seed,
        code=lambda w: code("refit", solver=solver_of(w.calibration), method=REFIT_METHOD),
    script:
        "../../scripts/refit.py"


rule collect_refits:
    input:
        [f"results/bootstrap/batches/{{calibration}}/{a}-{b}.nc" for a, b in plan.batches()],
    output:
        "results/bootstrap/{calibration}.nc",
    log:
        "logs/collect_refits/{calibration}.log",
    priority: 2
    localrule: True
    conda:
        CONDA_ENV
    params:
        along="refit",
        code=code("collect"),
    script:
        "../../scripts/collect.py"
