SAMPLINGS = settings.posterior.samplings(scope)


rule posterior_run:
    input:
        **tracked("posterior_run"),
    output:
        "results/runs/{sampling}/{run,[0-9]+}.nc",
    log:
        "logs/runs/{sampling}/{run}.log",
    wildcard_constraints:
        sampling="|".join(SAMPLINGS),
    priority: 4
    resources:
        **request("posterior_run", settings.posterior.seconds, scope, 1),
    params:
        sampling=lambda w: SAMPLINGS[w.sampling],
        day_error=settings.posterior.day_error,
        particles=settings.posterior.particles,
        draws=settings.posterior.draws,
        seed=settings.seed,
        code=code("posterior_run", solver={"name": "exact"}),
    run:
        perform("posterior_run", input, output, params, wildcards, log)


rule posterior:
    """It samples again, with more particles, only if the runs disagree."""
    input:
        **tracked(
            "posterior",
            expand("results/runs/{{sampling}}/{run}.nc", run=range(settings.posterior.runs)),
        ),
    output:
        "results/{sampling}.nc",
    log:
        "logs/{sampling}.log",
    wildcard_constraints:
        sampling="|".join(SAMPLINGS),
    priority: 5
    resources:
        **request(
            "posterior",
            settings.posterior.seconds,
            scope,
            0.2,
            reserve=60 * settings.posterior.runs,
        ),
    params:
        sampling=lambda w: SAMPLINGS[w.sampling],
        budget=settings.posterior.budget,
        seed=settings.seed,
        code=code("posterior", solver={"name": "exact"}),
    run:
        perform("posterior", input, output, params, wildcards, log)


rule bands:
    input:
        **tracked(
            "bands",
            lambda w: f"results/{'posterior/'*(f'posterior/{w.name}' in SAMPLINGS)}{w.name}.nc",
        ),
    output:
        "results/analysis/bands/{name}.nc",
    log:
        "logs/bands/{name}.log",
    localrule: True
    params:
        seed=settings.seed,
        code=code("bands", solver={"name": "exact"}),
    run:
        perform("bands", input, output, params, wildcards, log)
