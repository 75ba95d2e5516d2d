# The whole study. Change a setting and run again: only what depends on it is redone.
# Units are days, cells, mM, and raw fluorescence for MCT1. See docs/config.md.

format: 1 # of this file; leave it as it is
seed: 1 # every random number follows from it
marker: null # its name in the report; null is MCT1, or a cytometry channel such as Citrine

data:
  file: resources/measurements.xlsx # xlsx, xls, ods, CSV or TSV
  cell_line: null # the line to fit; null is the only one in the file, or else the paper's
  tables: [] # what each column holds, as `init` writes it; [] guesses. See docs/measurement-files.md
  tables_for: null # the file that `init` described; one of another name and layout is guessed
  sheet: null # a name or a list; needed only if several sheets hold the same observables
  columns: {} # our name: your header, such as {glucose: S}
  units: {} # those that the file does not state, such as {day: h, glucose: g/l}
  dates: null # day-first or month-first; null works it out from the file
  start: null # the date of day 0; null is each experiment's first sample
  encoding: null # of a CSV file, such as cp1250; null detects it
  decimal: null # "." or ","; null detects it
  cytometry: # for a column `cytometry`, which names each sample's FCS file; see docs/cytometry.md
    channel: null # the marker's, such as FL1-A
    dataset: null # in a file of several, counting from 1; null is the one with that channel
    gates: {} # the range to keep of other channels, such as {FSC-A: [50000, null]}
    compensate: false # true applies each file's own spillover matrix
    clean: false # true keeps the single, intact cells, by scatter; `init` sets it
    workspace: null # the gates of a FlowJo workspace, such as {file: lab.wsp, population: live}
    folder: null # where to look for files that are not beside the measurements file

# A point's sd is that of its replicates. One replicate, or identical ones, need one of these.
noise:
  relative_floor: 0 # 0.05 makes the sd at least 5% of the mean
  absolute_floor: {} # the least sd of an observable, such as {glucose: 0.05}
  fixed: {} # an sd to use whatever the replicates say, such as {mct1: 500}

# Each experiment starts from its day-0 means. Values under `initial` replace them.
experiments:
  deprivation:
    initial: {}
    medium_changes: []
    # Feeds, passages and drugs. A factor can also be a name, to be fitted like a parameter.
    #   - {day: 1, add: {glucose: 3, lactate: 0.5}}         # mM, on top of what is there
    #   - {day: 2, keep_cells: 0.3, scale: {gamma_L: 0.2}}  # a passage, and a drug from now on
    #   - {day: 4, scale: {}}                               # this ends it
    events: []
    sorted: {} # {top: 0.2} starts from the fifth of the cells with the most MCT1
  rescue:
    follows: deprivation # has no day 0 of its own, and starts as that one does
    # The paper gives no lactate for the new medium, so this is the day-0 value.
    medium_changes:
      - {day: 3, glucose: 24.75, lactate: 1.67}

# Where an observable starts if it was never measured.
assumed_initial: {cells: 1.5e6, glucose: 5.5, lactate: 1.5, mct1: 15000, mct1_variance: 8e6}

# `assumed_initial` and `bounds` are written for a culture that starts like this. With scale_bounds,
# those in units of cells or of fluorescence follow your own day 0, in any vessel, on any cytometer.
scale_bounds: true
bounds_written_for: {cells: 1.5e6, mct1: 15565}

# The paper's search box. The first nine are searched on a log scale.
bounds:
  gamma_G: [0.001, 3]
  gamma_L: [0.001, 3]
  alpha_G: [0.01, 10]
  alpha_L: [0.01, 10]
  d: [1e-8, 1e-5]
  kappa_G: [1e-7, 1e-5]
  kappa_L: [1e-7, 1e-5]
  eta_L: [1e-12, 1e-4]
  beta: [1e-4, 0.1]
  lambda_L: [0, 1]
  y_L: [0, 15000]
  y_H: [35000, 100000]
  zeta: [0, 100]
  m: [0.9, 4]
  c: [0.9, 4]
  lambda_G: [0, 1]
  G_star: [0, 25]
  # Of the variants below. A range that starts above 0 is searched on a log scale.
  starved_death: [0.01, 10]
  stress_rate: [0.05, 5]
  gamma_N: [0.01, 3]
  nutrient_use: [0.01, 10]
  spent_death: [0.01, 10]
  lactate_death: [0.01, 10]
  harmful_lactate: [1, 100]
  response_rate: [0.1, 10]
  rise_rate: [0.001, 10]
  fall_rate: [0.001, 10]
  select_low: [0.001, 1.5] # no cell gains on another faster than by a doubling in 11 hours
  select_high: [0.001, 1.5]
  reversal: [0, 1]

# Your own terms; see docs/own-model.md. A variant does nothing until a calibration names it.
parameters:
  starved_death: {unit: 1/day, meaning: death rate under full stress}
  stress_rate: {unit: 1/day, meaning: how fast stress follows starvation}
  gamma_N: {unit: 1/day, meaning: top growth rate on a further nutrient}
  nutrient_use: {unit: 1/mM, meaning: share of that nutrient used for 1 mM of glucose}
  spent_death: {unit: 1/day, meaning: death rate once that nutrient is spent}
  lactate_death: {unit: 1/day, meaning: top death rate from lactate}
  harmful_lactate: {unit: mM, meaning: lactate at which its harm sets in}
  response_rate: {unit: 1/day, meaning: how fast the response follows, mechanism: signalling}
  rise_rate: {unit: 1/day, meaning: how fast signalling draws a cell up to y_H, mechanism: signalling}
  fall_rate: {unit: 1/day, meaning: how fast signalling draws a cell down to y_L, mechanism: signalling}
  select_low: {unit: 1/day, meaning: growth advantage of cells at y_L over those at y_H}
  select_high: {unit: 1/day, meaning: growth advantage of cells at y_H over those at y_L}
  reversal: {unit: "1", meaning: how far the fittest levels on glucose and on lactate change places}
variants:
  lagged_death: # stress builds up while glucose is short, and kills once it is high
    states:
      stress: {start: 0, change: stress_rate * (1 - U_G - stress)}
    rates:
      death: death + starved_death * stress^4
  further_nutrient: # such as glutamine, as a share of what a fresh medium holds
    states:
      nutrient: {start: 1, fresh: 1, change: "-nutrient_use * kappa_G * cells * hill(nutrient, 0.05, 1)"}
    rates:
      growth: growth + gamma_N * hill(nutrient, 0.05, 1)
      # Cells die once it is spent, and faster in lactate.
      death: death + spent_death * (1 - hill(nutrient, 0.05, 1)) * (1 + (lactate / harmful_lactate)^2)
  lactate_harm: # lactate, or the acid that comes with it, kills
    rates:
      death: death + lactate_death * hill(lactate, harmful_lactate, 4)
  delayed_response: # as from mRNA to protein: signalling follows lactate with a lag
    states:
      response: {start: 0, change: response_rate * (U_L - response)}
    rates:
      signalling: signalling + lambda_L * (response - U_L)
  either_way: # starved cells may lower the marker too, by signalling or by selection
    rates:
      growth: gamma_G * U_G * (1 - (x - reversal)^2) + gamma_L * U_L * (1 - (x + reversal - 1)^2)
      signalling: signalling - fall_rate * U_L * x
      lactate_used: eta_L * gamma_L * U_L
  marker_alone: # with no culture: each cell is drawn to a level, fluctuates, and is selected
    rates:
      growth: -select_low * x^2 - select_high * (1 - x)^2
      death: "0"
      signalling: rise_rate * (1 - x) - fall_rate * x
      fluctuation: beta
      glucose_use: "0"
      lactate_made: "0"
      lactate_used: "0"

# A parameter is `free`, `fixed` (which wins), or left out, which turns its mechanism off.
# A calibration can have its own `bounds`, which are never scaled, and its own value
# of any key under `fitting`.
calibrations:
  full: # signalling (SPC) and fluctuation (FEC)
    experiments: [deprivation]
    free: [gamma_G, gamma_L, alpha_G, alpha_L, d, kappa_G, kappa_L, eta_L, y_L, y_H, m, c,
           beta, zeta, lambda_L]
    fixed: {}
    bounds: {}
  spc_only: # signalling alone
    experiments: [deprivation]
    free: [gamma_G, gamma_L, alpha_G, alpha_L, d, kappa_G, kappa_L, eta_L, y_L, y_H, m, c,
           lambda_L]
  fec_only: # fluctuation and selection alone
    experiments: [deprivation]
    free: [gamma_G, gamma_L, alpha_G, alpha_L, d, kappa_G, kappa_L, eta_L, y_L, y_H, m, c,
           beta, zeta]
  rescue: # both mechanisms and a glucose threshold, on both experiments
    experiments: [deprivation, rescue]
    free: [gamma_G, gamma_L, alpha_G, alpha_L, d, kappa_G, kappa_L, eta_L, y_L, y_H, m, c,
           beta, zeta, lambda_L, lambda_G, G_star]
    hops: 160 # it has many local optima

# The rival models, fitted to the same experiments. The first is the main one: the scenarios,
# the sensitivity and the coverage are about it.
models: [full, spc_only, fec_only]

verdict: # on the mechanisms; see docs/verdict.md
  experiments: [deprivation, rescue] # that the explanations are fitted to; null is those of `models`

fitting:
  solver: exact # or grid
  optimiser: least_squares # or bayesian
  starts: 32 # least_squares: random starts...
  hops: 16 # ...and then restarts near the best optima so far
  evaluations: 500 # bayesian: in each round
  shrinks: 0 # bayesian: further rounds, each on a box shrunk by two thirds

# The grid solver's domain and steps, in the rescaled MCT1 level x and in days.
grid: {x_min: -3, x_max: 3, dx: 0.002, dt: 1e-5}

bootstrap:
  enabled: true
  calibrations: [full, rescue]
  refits: 200
  refits_per_job: 50 # 1 gives a job for each refit; the numbers are the same
  optimiser: least_squares # or bayesian
  starts: 1 # least_squares: random starts, beside two from the optimum
  hops: 0
  evaluations: 500
  shrinks: 0

simulation:
  solver: exact # or grid; for trajectories, ensembles, long-term runs and sweeps
  ensemble_size: 200

# Each section from here to `coverage` is switched off by `enabled: false`.
posterior: # of each calibration, with `bounds` as the prior
  enabled: true
  day_error: 0.07 # that a day's readings share, as a share of them; smaller if beads show it
  runs: 2 # independent ones, whose agreement gives the error of the evidence
  particles: 250 # of a run; doubled, and once more, if the runs have not converged
  draws: 1000 # kept from each run

robustness: # the models' probabilities under other priors and day errors, and without each day's MCT1
  enabled: true
  prior_factor: 2 # the ranges of the mechanisms' parameters become this much wider, and narrower
  particles: 250 # of a new sampling, where the posterior has moved too far to be reweighted

populations: # one peak or two, in files of single cells; two can withhold the verdict
  enabled: true

outlook: # the posterior's draws, run for long_term.days
  enabled: true

long_term:
  enabled: true
  days: 3000

scenarios:
  enabled: true
  media: null # constant media, as [[glucose, lactate], ...]; null takes three from the data
  days: 100 # in a constant medium
  sweeps:
    beta: [0.0004, 0.002, 0.005, 0.01, 0.02]
    zeta: [7.9143, 40, 120, 200, 400]
    lambda_L: [0.0693, 0.1, 0.18, 0.25, 0.32]

optimiser_comparison:
  enabled: true
  evaluations: 125 # of Bayesian optimisation, for each model: about 2 s

diagnostics:
  enabled: true

profiles:
  enabled: true
  calibrations: [full]
  steps: 16 # across the bounds of each parameter

model_comparison:
  enabled: true
  relative_floor: 0.05 # the second noise model: the sd is at least this share of the mean

sensitivity:
  enabled: true
  samples: 1024 # a power of two
  spread: 0.2 # without a posterior to give the ranges: this share around the optimum

designs: # experiments that you could run next, and forecasts for them; see docs/designs.md
  enabled: true
  trials: 1000 # simulated outcomes for each candidate and true model
  unmeasured_noise: {tau: 0.2, sigma: 0.1} # day and replicate error of what was never measured
  # Each adds to the first experiment, and may set `measure`, `days` and `replicates`. From your
  # data, `halfway` is the middle day and `peak` the highest lactate; numbers will do too.
  candidates:
    repeat: {}
    lactate_top_up:
      events: [{day: halfway, add: {lactate: peak}}]
    mct1_block:
      treatment: an MCT1 inhibitor
      events: [{day: halfway, scale: {gamma_L: 0.2, lambda_L: 0.2, zeta: 0.2}}]
    growth_arrest:
      treatment: a drug that stops division without killing the cells
      initial: {glucose: 0, lactate: peak}
      events: [{day: 0, scale: {gamma_G: 0.05, gamma_L: 0.05, d: 0.05}}]
    sorted_high:
      sorted: {top: 0.1}
    narrow_band: # cells that start alike: do they spread out again?
      sorted: {middle: 0.1}
    lactate_pulse: # what goes on once the signal is withdrawn is not signalling
      initial: {glucose: 0, lactate: peak}
      medium_changes: [{day: halfway, glucose: 0, lactate: 0}]
    resting_band: # a narrow band, at first without any signal
      sorted: {middle: 0.1}
      initial: {glucose: 0, lactate: 0}
      medium_changes: [{day: halfway, glucose: 0, lactate: peak}]

next_measurement:
  enabled: true
  extra_days: 2 # how far past the last measured day to look
  trials: 20 # simulated experiments for each model, to check the advice

coverage: # runs only as the target `coverage`
  truth: published # the main model's `published` set, or its `refit`
  relative_noise: 0.05
  replicates: [2, 6]
  experiments: 40 # for each number of replicates; and for the posterior, from the prior
  refits: 100

trust: # runs only as the target `trust`; see docs/verdict.md
  labs: 5 # simulated of each kind
  kinds: null # a list; null is all
  runs: 2 # of each posterior...
  particles: 250 # ...and of each run
  known: [] # fixed at the truth, to save time: any of alpha_G, alpha_L, kappa_G, kappa_L, m and c
  design: null # one of designs.candidates, which each lab then runs too

plots:
  dpi: 200
  font_size: 8
