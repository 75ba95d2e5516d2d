# The report's captions. They state no result: numbers and verdicts are computed.
folders:
  data: The measurements
  refit: Simulations with our refit
  published: Simulations with the published parameters
  analysis: What the data can support

# By the function that draws the figure.
figures:
  data.culture: Cell number, glucose and lactate over time, as mean and sd of the replicates.
  data.bars: MCT1 by flow cytometry, in fluorescence units (a.u.). Circles are single replicates.
  data.series: A further column of the measurements file, for each cell line. It is not fitted.
  fits.fit: >-
    The calibrated model (lines) and the data (symbols). If it was bootstrapped, a pale band holds the central 95% of
    simulations with each parameter drawn on its own from its bootstrap interval. A dark band, where
    there is one, holds that of the refits as they are, and can be as thin as the line. The last
    panel is the MCT1 distribution; it is dashed where a further experiment differs.
  fits.models: >-
    The rival models on the same data. SPC is the rise of MCT1 by signalling; FEC is its epigenetic
    fluctuation, on which selection acts. The last panels show each model's MCT1 distribution.
  bootstrap.refitted: >-
    Each parameter over the bootstrap refits. A pile at a dotted line is held there by a bound of
    the search, not by the data.
  bootstrap.tabulated: >-
    The paper's bootstrap table, drawn as normal densities cut to its intervals, since its
    single refits are not at hand.
  scenarios.long_term: >-
    Mean MCT1 if the culture were left alone. A star marks the day on which it reaches y_H, the
    level at which cells grow best on lactate.
  scenarios.equilibria: >-
    Where the culture settles if glucose and lactate are held constant. Symbols mark the media of
    the runs in a constant medium. White means that there is no equilibrium.
  scenarios.sweeps: In each row, one parameter takes the values in the legend and the others stay.
  scenarios.constant_media: >-
    The full equation solved on a grid (colours), the exact moment equations (dashes), and the
    equilibria (stars). The level x is 0 at y_L and 1 at y_H. Where the two solutions part, the
    dashes are right: under a strong drift the grid adds a diffusion of its own.
  quality.diagnostics: >-
    Left, each point's residual in standard deviations. Middle, its share of R. Right, the R at
    which each start of the search ended: a long flat stretch at the left suggests the true optimum.
  quality.optimisers: >-
    The lowest R so far, by model solves (top) and by time (bottom). Bayesian optimisation is made
    for models that are slow to solve; least squares profits from a fast solver.
  evidence.model_comparison: >-
    AIC and BIC weigh the fit against the number of free parameters. The right panel refits every
    model with larger errors, since an sd from few replicates can be far too small by chance.
  evidence.next_measurement: >-
    A, candidate measurements, by how far apart the models' predictions are, relative to noise and
    to each model's own spread. B, a check on simulated data, not on measurements.
  identification.sensitivity: >-
    The share of each observable's variance in which a parameter takes part, when all parameters
    vary around the optimum over the ranges in the sensitivity table.
  identification.profiles: >-
    How much R rises when one parameter is held and the others are fitted again. Values under the
    dotted line are compatible with the data. The bars are 95% intervals.

tables:
  calibration: The parameter sets and their R. An empty cell is a mechanism that is off.
  bootstrap: Bootstrap statistics, with the central 95% interval. Bias is the optimum less the mean.
  long_term: The day on which mean MCT1 reaches y_H.
  residuals: Each point's standardised residual, and its share of R.
  diagnostics: Each fit's R, the chance of so large an R from noise, its starts and its bounds.
  identifiability: 95% intervals of each kind. An empty profile limit is open up to the bound.
  model_comparison: AIC and BIC, with the stated sd (replicate) and with the floored one.
  sensitivity: First-order (S1) and total (ST) Sobol indices, and the ranges they were taken over.
  next_measurement: Candidate measurements, best first, with each model's median prediction.
  next_measurement_check: Simulated data. How often the model that generated it was picked.
  optimisers: Where each optimiser ended.
