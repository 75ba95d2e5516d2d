rule profile:
    input:
        **tracked("profile", "results/fits/{calibration}.nc"),
    output:
        "results/analysis/profiles/{calibration}.nc",
    log:
        "logs/profile/{calibration}.log",
    wildcard_constraints:
        **KNOWN,
    priority: 1
    resources:
        **request("profile", settings.profiles.seconds, scope),
    params:
        steps=settings.profiles.steps,
        seed=settings.seed,
        code=lambda w: code("profiles", solver=scope.solver_of(w.calibration)),
    run:
        perform("profiles", input, output, params, wildcards, log)


use rule profile as floored_profile with:
    input:
        **tracked("floored_profile", "results/analysis/floored_fits/{calibration}.nc"),
    output:
        "results/analysis/floored_profiles/{calibration}.nc",
    log:
        "logs/floored_profile/{calibration}.log",
    resources:
        **request("floored_profile", settings.profiles.seconds, scope),
