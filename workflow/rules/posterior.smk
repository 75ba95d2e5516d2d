SAMPLINGS = settings.posterior.samplings(scope)


wildcard_constraints:
    sampling="|".join(SAMPLINGS),


rule posterior_run:
    output:
        "results/runs/{sampling}/{run,[0-9]+}.nc",
    log:
        "logs/runs/{sampling}/{run}.log",
    priority: 4
    conda:
        CONDA_ENV
    resources:
        **request(settings.posterior.seconds, scope, 1),
    params:
        sampling=lambda w: SAMPLINGS[w.sampling],
        particles=settings.posterior.particles,
        draws=settings.posterior.draws,
        seed=settings.seed,
        code=code("posterior_run", solver={"name": "exact"}),
    script:
        "../../scripts/posterior_run.py"


rule posterior:
    """It samples again, with more particles, only if the runs disagree."""
    input:
        expand("results/runs/{{sampling}}/{run}.nc", run=range(settings.posterior.runs)),
    output:
        "results/{sampling}.nc",
    log:
        "logs/{sampling}.log",
    priority: 5
    conda:
        CONDA_ENV
    resources:
        **request(settings.posterior.seconds, scope, 0.2, reserve=60 * settings.posterior.runs),
    params:
        sampling=lambda w: SAMPLINGS[w.sampling],
        budget=settings.posterior.budget,
        seed=settings.seed,
        code=code("posterior", solver={"name": "exact"}),
    script:
        "../../scripts/posterior.py"


rule bands:
    input:
        lambda w: f"results/{'posterior/'*(f'posterior/{w.name}' in SAMPLINGS)}{w.name}.nc",
    output:
        "results/analysis/bands/{name}.nc",
    log:
        "logs/bands/{name}.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        seed=settings.seed,
        code=code("bands", solver={"name": "exact"}),
    script:
        "../../scripts/bands.py"
