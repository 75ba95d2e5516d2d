# A small overlay, to try the workflow: snakemake --cores 2 --configfile config/quick.yaml
# Its searches are too short to rely on.
fitting: {starts: 4, hops: 0}
posterior: {runs: 2, particles: 200, draws: 200}
robustness: {enabled: false}
bootstrap: {refits: 6, refits_per_job: 6, starts: 0, hops: 0}
simulation: {ensemble_size: 10}
scenarios: {days: 5}
optimiser_comparison: {evaluations: 12}
profiles: {steps: 3}
sensitivity: {samples: 32}
designs:
  trials: 50
  candidates:
    {lactate_top_up: null, mct1_block: null, sorted_high: null, narrow_band: null, lactate_pulse: null, resting_band: null}
next_measurement: {trials: 1}
coverage: {experiments: 1, refits: 4}
plots: {dpi: 60}
