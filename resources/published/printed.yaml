# Tables S1 and S3 of Almeida et al., digit for digit as printed, misprints and all. Only the
# reproduction's page shows them: computations take parameters.yaml and bootstrap.yaml.
optimum:
  full:
    {y_L: "4.1751e3", y_H: "49.5822e3", d: "4.5232e-8", gamma_G: "2.8898", gamma_L: "0.4278",
     alpha_G: "2.7500", alpha_L: "3.6131", m: "1.0066", c: "1.9997", beta: "6.2992e-4",
     zeta: "10.8609", lambda_L: "0.0894", kappa_G: "2.4618e-6", kappa_L: "4.3323e-6",
     eta_L: "8.1164e-7"}
  spc_only:
    {y_L: "6.3798e3", y_H: "71.3331e3", d: "1.6174e-8", gamma_G: "2.8307", gamma_L: "0.1148",
     alpha_G: "3.2362", alpha_L: "5.9826", m: "1.0140", c: "1.6730", lambda_L: "0.0905",
     kappa_G: "2.6930e-6", kappa_L: "4.4738e-6", eta_L: "1.4316e-6"}
  fec_only:
    {y_L: "9.9326e3", y_H: "48.6315e3", d: "1.4032e-7", gamma_G: "2.9924", gamma_L: "0.2921",
     alpha_G: "3.6466", alpha_L: "3.0933", m: "1.0294", c: "2.2783", beta: "0.0152",
     zeta: "6.9453", kappa_G: "2.8446e-6", kappa_L: "4.7253e-6", eta_L: "3.0079e-7"}
  rescue:
    {y_L: "2.6711e3", y_H: "70.8005e3", d: "1.2852e-7", gamma_G: "2.0329", gamma_L: "2.0426",
     alpha_G: "3.0815", alpha_L: "6.6278", m: "0.9150", c: "0.9165", G_star: "5.7999",
     beta: "3.4736e-4", zeta: "9.7698", lambda_L: "4.5879e-2", lambda_G: "0.1012",
     kappa_G: "1.3394e-6", kappa_L: "2.4345e-6", eta_L: "2.5557e-7"}
upper: # where bootstrap.yaml corrects the upper end of an interval
  rescue: {y_H: "7.3986e3"}
