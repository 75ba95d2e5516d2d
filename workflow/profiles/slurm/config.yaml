# mct1evo run --profile slurm [--default-resources slurm_partition=NAME slurm_account=NAME]
# Each rule asks for its own time and memory, and for more on a retry. See docs/reruns.md.
executor: slurm
jobs: 200
local-cores: 2
scheduler: greedy
rerun-incomplete: true
force-use-threads: true
nolock: true
keep-incomplete: true # or a job of a killed run may remove a later run's result
retries: 2
keep-going: true
latency-wait: 60 # a file written on one node can take this long to show on another
slurm-logdir: logs/slurm
slurm-keep-successful-logs: true
