"""The sets of data that a posterior can rest on."""

MEASURED, ESTIMATED = "measured", "with_variance_estimates"
CLEANED = "without_suspect_days"
DATA_TITLES = {
    MEASURED: "the measurements",
    ESTIMATED: "the authors' estimates of the MCT1 variance too, as a what-if",
    CLEANED: "the measurements without the MCT1 of a suspect day",
}
HEADINGS = {
    MEASURED: "From the measurements",
    ESTIMATED: "What if the authors' estimates of the\nMCT1 variance were measurements?",
    CLEANED: "Without the suspect day",
}
