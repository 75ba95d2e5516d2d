# What is misprinted in Almeida et al., by its place. The reproduction's page lists these.
Table S1: >-
  η_L of both reduced models is misprinted, and d of fec_only is ten times too large. The authors'
  saved results have the right values. As printed, the two sets give R of about 120 and 416.
Tables S1 and S2: α_G is in mM, not g/l.
Table S2: The biases of y_H and η_L do not follow from its means and the optimum.
Table S3: >-
  The upper limit of y_H must be 73.986×10³, and the optimum of β is 3.4746×10⁻⁴ in the authors'
  saved results.
R of Table S3: >-
  It does not follow from the table's parameters, and appears to be the optimiser's surrogate
  estimate. Comments in the paper's source give 2535.7.
Standard deviations: >-
  The printed formulas sum absolute differences. The numbers use the ordinary sample sd.
The rates of SPC and FEC: >-
  The main text puts the first three orders of magnitude above the second, and the supplement two.
  The published λ_L/β is 142.
κ_G and κ_L: >-
  The supplement has κ_G about twice κ_L. It is the other way round: the published κ_L/κ_G is 1.76.
