# The variance of MCT1 as Almeida et al. estimated it, from a comment in the first version of their
# program (GitHub, ChiaraVilla/AlmeidaEtAl2023Evolutionary). How it was obtained is not stated.
# These are not measurements: they enter no R, and each result that uses them is labelled.
# Their value for day 0, 8e6, is the initial variance in the config.
experiment: deprivation
by_day: {3: 40.0e+6, 4: 80.0e+6, 5: 110.0e+6}
