# From the lab's files to readings in the model's units.


rule ingest:
    """Read the measurements."""
    input:
        **tracked(script="scripts/ingest.py", data_files=files_of(settings)),
    output:
        "results/measurements.nc",
    log:
        "logs/ingest.log",
    priority: FIRST + 1
    localrule: True
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest(scope),
    run:
        run_script(input, output, log)


rule gates:
    """Keep some events of each cytometry file, to draw its gate."""
    input:
        **tracked(script="scripts/gates.py", data_files=files_of(settings)),
    output:
        "results/analysis/gates.nc",
    log:
        "logs/gates.log",
    priority: FIRST + 1
    localrule: True
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest_of_gates(scope),
    run:
        run_script(input, output, log)


rule populations:
    """Count each tube's peaks, and follow their shares."""
    input:
        **tracked(script="scripts/populations.py", data_files=files_of(settings)[:1]),
    output:
        "results/analysis/populations.nc",
    log:
        "logs/populations.log",
    localrule: True
    params:
        options=reader_options(settings),
        data=scope.digest_of_samples,
        cell_line=scope.cell_line,
    run:
        run_script(input, output, log)
