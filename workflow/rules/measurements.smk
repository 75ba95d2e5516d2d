rule ingest:
    input:
        # Saving the file again is no change; the digest of its values says what is.
        **tracked("ingest", read=files_of(settings)),
    output:
        "results/measurements.nc",
    log:
        "logs/ingest.log",
    localrule: True
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest(scope),
        code=code("ingest"),
    run:
        perform("ingest", input, output, params, wildcards, log)


rule gates:
    input:
        **tracked("gates", read=files_of(settings)),
    output:
        "results/analysis/gates.nc",
    log:
        "logs/gates.log",
    localrule: True
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest_of_gates(scope),
        code=code("gates"),
    run:
        perform("gates", input, output, params, wildcards, log)
