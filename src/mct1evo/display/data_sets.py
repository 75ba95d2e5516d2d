"""The sets of data that a posterior can rest on."""

MEASURED, ESTIMATED = "measured", "with_variance_estimates"
DATA_TITLES = {
    MEASURED: "the measurements",
    ESTIMATED: "the authors' estimates of the MCT1 variance too, as a what-if",
}
HEADINGS = {
    MEASURED: "From the measurements",
    ESTIMATED: "What if the authors' estimates of the\nMCT1 variance were measurements?",
}
