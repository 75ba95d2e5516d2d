# Applies to every run. Plain `snakemake` finds it beside the Snakefile.
force-use-threads: true # or Snakemake starts itself again for each job, which takes seconds
nolock: true # the study has a lock of its own, which a killed run does not leave behind
rerun-incomplete: true # after a killed run, redo the jobs that it had begun
scheduler: greedy # the default solves an integer program before each job
