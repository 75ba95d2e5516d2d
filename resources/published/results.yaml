# Results stated by Almeida, Denis, Ferrand, Lorenzi, Prunet, Sabbah and Villa in "Evolutionary
# dynamics of glucose-deprived cancer cells: insights from experimentally-informed mathematical
# modelling". The report compares ours with them; no computation starts from them.
cell_line: MCF7-sh-WISP2
fingerprint: "90020db3816763a6" # of their measurements: other data are not compared with the paper

R: {full: 84.1286, spc_only: 113.8088, fec_only: 195.4532, rescue: 481470} # Tables S1 and S3
day_reaching_y_H: {full: 72, spc_only: 325} # Figure S7
y_H_not_reached_by: {fec_only: 2000}
spc_over_fec_rate: {main text: 3, supplement: 2} # orders of magnitude
fec_boost_by_lactate: 1 # orders of magnitude, at most
glucose_over_lactate_growth: [1, 2] # orders of magnitude
cells_lost_without_glucose: 1 # orders of magnitude, at equilibrium
G_star: 5.5 # mM
m: 1
by_variance: [spc_only, full, fec_only] # lowest first; Figure S5
by_speed: [full, spc_only, fec_only] # first to reach y_H first; Figure S7
outside_one_sd: [gamma_L, d] # optimum against the bootstrap; Figure S6
