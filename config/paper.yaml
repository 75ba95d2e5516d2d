# The paper's method throughout: the grid solver, and Bayesian optimisation with 500 evaluations.
#     make ARGS="--configfile config/paper.yaml"
# COST
fitting: {solver: grid, optimiser: bayesian, evaluations: 500}
bootstrap: {optimiser: bayesian, evaluations: 500, refits_per_job: 1}
simulation: {solver: grid}

# These are not in the paper, and would take millions of grid solves.
optimiser_comparison: {enabled: false}
profiles: {enabled: false}
model_comparison: {enabled: false}
sensitivity: {enabled: false}
next_measurement: {enabled: false}
