TRUST_TABLES = calls(plan.requested("trust"))


rule trust:
    """Not part of the default study: how often the verdict is wrong, on simulated labs."""
    input:
        list(TRUST_TABLES),


rule simulated_lab:
    input:
        **tracked("simulated_lab"),
    output:
        "results/analysis/simulated_labs/{kind,[a-z_]+}-{number,[0-9]+}.nc",
    log:
        "logs/simulated_lab/{kind}-{number}.log",
    resources:
        **request("simulated_lab", settings.trust.seconds),
    params:
        options=lambda w: {
            "models": settings.trust.models(),
            "known": settings.trust.known,
            "design": settings.trust.design
            and settings.trust.protocol(settings.designs.protocols(scope)),
            "budget": settings.trust.budget,
            "seed": settings.seed,
        },
        code=code("simulated_lab", solver={"name": "exact"}),
    run:
        perform("simulated_lab", input, output, params, wildcards, log)


use rule collect_refits as collect_labs with:
    input:
        **tracked("collect_labs", files("analysis/simulated_labs", settings.trust.names()).values()),
    output:
        "results/analysis/trust.nc",
    log:
        "logs/collect_labs.log",
    localrule: True
    params:
        along="lab",


use rule tables as trust_tables with:
    input:
        **tracked("trust_tables", "results/analysis/trust.nc"),
    output:
        list(TRUST_TABLES),
    log:
        "logs/trust_tables.log",
    localrule: True
    params:
        calls=TRUST_TABLES,
        code=code("tables", *modules_of(plan.requested("trust").values())),
