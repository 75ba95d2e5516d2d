rule ingest:
    input:
        # Saving the file again is no change; the digest of its values says what is.
        ancient(files_of(settings)),
    output:
        "results/measurements.nc",
    log:
        "logs/ingest.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest(scope),
        code=code("ingest"),
    script:
        "../../scripts/ingest.py"


rule gates:
    input:
        ancient(files_of(settings)),
    output:
        "results/analysis/gates.nc",
    log:
        "logs/gates.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest_of_gates(scope),
        code=code("gates"),
    script:
        "../../scripts/gates.py"
