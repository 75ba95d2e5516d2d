"""The sets of data that a posterior can rest on."""

MEASURED, ESTIMATED = "measured", "with_variance_estimates"
DATA_TITLES = {
    MEASURED: "the measurements",
    ESTIMATED: "the measurements and the authors' estimates of the MCT1 variance",
}
HEADINGS = {
    MEASURED: "From the measurements",
    ESTIMATED: "Adding the authors' estimates of how\nmuch MCT1 varies from cell to cell",
}
