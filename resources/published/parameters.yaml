# The optimal parameter sets of Almeida et al. (Tables S1 and S3), at the precision of the results
# that they made public on GitHub (ChiaraVilla/AlmeidaEtAl2023Evolutionary).
full:
  gamma_G: 2.88975922
  gamma_L: 0.427843779
  alpha_G: 2.74995301
  alpha_L: 3.61306906
  d: 4.52321058e-08
  kappa_G: 2.46182507e-06
  kappa_L: 4.33229409e-06
  eta_L: 8.11642067e-07
  beta: 0.000629920422
  lambda_L: 0.0893570871
  y_L: 4175.13099
  y_H: 49582.1691
  zeta: 10.8609255
  m: 1.00661363
  c: 1.99971892
spc_only:
  gamma_G: 2.8307028
  gamma_L: 0.114839656
  alpha_G: 3.23617935
  alpha_L: 5.98258494
  d: 1.61739806e-08
  kappa_G: 2.69302006e-06
  kappa_L: 4.4738491e-06
  eta_L: 4.61545515e-06
  lambda_L: 0.0905208244
  y_L: 6379.83721
  y_H: 71333.056
  m: 1.01399034
  c: 1.67296011
fec_only:
  gamma_G: 2.99242717
  gamma_L: 0.292054006
  alpha_G: 3.64655861
  alpha_L: 3.09334763
  d: 1.40315463e-08
  kappa_G: 2.84459108e-06
  kappa_L: 4.7253237e-06
  eta_L: 1.43159814e-06
  beta: 0.0152247485
  y_L: 9932.61541
  y_H: 48631.4826
  zeta: 6.94532474
  m: 1.0294426
  c: 2.27828761
rescue:
  gamma_G: 2.03287471
  gamma_L: 2.04259172
  alpha_G: 3.08151299
  alpha_L: 6.6277594
  d: 1.2852464e-07
  kappa_G: 1.33938233e-06
  kappa_L: 2.43447806e-06
  eta_L: 2.55569621e-07
  beta: 0.000347458962
  lambda_L: 0.0458789543
  y_L: 2671.1231
  y_H: 70800.4521
  zeta: 9.76984132
  m: 0.914985147
  c: 0.916482698
  lambda_G: 0.101217928
  G_star: 5.79988411
