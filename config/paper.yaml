# The paper's method throughout: the grid solver, and Bayesian optimisation with 500 evaluations.
#     make ARGS="--configfile config/paper.yaml"
# Cost: a fit takes about 2 minutes of one core, and 400 MB. With 4 calibrations and 400 refits
# that is some 14 core-hours, so run it on a cluster.
#
# The grid is the one that gave the published R values. Its step is stable for diffusion up to about
# 1.2, and the bounds allow 10. If an ensemble is refused, `simulation: {solver: exact}` keeps the fits.
grid: {x_min: -2, x_max: 3, dx: 0.005, dt: 1e-5}
fitting: {solver: grid, optimiser: bayesian, evaluations: 500}
bootstrap: {optimiser: bayesian, evaluations: 500, refits_per_job: 1}
simulation: {solver: grid}

# These are not in the paper, and would take millions of grid solves.
posterior: {enabled: false}
optimiser_comparison: {enabled: false}
profiles: {enabled: false}
model_comparison: {enabled: false}
sensitivity: {enabled: false}
designs: {enabled: false}
next_measurement: {enabled: false}
