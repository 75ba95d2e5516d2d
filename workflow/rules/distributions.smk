rule distributions:
    input:
        # The digest of the events says when this or an FCS file has changed.
        **tracked(
            "distributions",
            read=files_of(settings)[0],
            fits=list(plan.analyses["distributions"].drawn(scope)),
        ),
    output:
        "results/analysis/distributions.nc",
    log:
        "logs/distributions.log",
    localrule: True
    params:
        options=reader_options(settings),
        data=plan.analyses["distributions"].digest(scope),
        cell_line=scope.cell_line,
        experiments=list(plan.analyses["distributions"].drawn(scope).values()),
        solver=scope.solver,
        code=code("distributions", solver=scope.solver),
    run:
        perform("distributions", input, output, params, wildcards, log)
