"""A folder for each analysis. docs/code.md says how to add one."""

# In the report's order. Each that has settings is also a section of the config.
ANALYSES = (
    "populations",
    "answer",
    "culture",
    "verdict",
    "measurements",
    "posterior",
    "robustness",
    "outlook",
    "fit",
    "distributions",
    "diagnostics",
    "model_comparison",
    "profiles",
    "bootstrap",
    "sensitivity",
    "long_term",
    "scenarios",
    "designs",
    "next_measurement",
    "optimiser_comparison",
    "coverage",
    "trust",
)
