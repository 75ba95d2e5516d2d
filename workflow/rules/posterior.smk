rule posterior:
    output:
        draws="results/posterior/{calibration}.nc",
        bands="results/analysis/bands/{calibration}.nc",
    log:
        "logs/posterior/{calibration}.log",
    priority: 4
    conda:
        CONDA_ENV
    resources:
        **request(settings.posterior.seconds, scope),
    params:
        problem=lambda w: scope.calibrations[w.calibration].without_solver(),
        points=lambda w: scope.calibrations[w.calibration].without_sd(),
        estimates=[],
        budget=settings.posterior.budget,
        seed=settings.seed,
        code=code("posterior", solver={"name": "exact"}),
    script:
        "../../scripts/posterior.py"


use rule posterior as posterior_with_estimates with:
    input:
        start="results/posterior/{calibration}.nc",
    output:
        draws="results/posterior/with_variance_estimates/{calibration}.nc",
        bands="results/analysis/bands/with_variance_estimates/{calibration}.nc",
    log:
        "logs/posterior/with_variance_estimates/{calibration}.log",
    params:
        estimates=scope.estimates,
