# Applies to every run. Plain `snakemake` finds it through the link `profiles` in the root.
rerun-incomplete: true # after a killed run, redo the jobs that it had begun
scheduler: greedy # the default solves an integer program before each job
