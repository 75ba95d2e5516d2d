"""Parameters, rates, experiments and equilibria. Imports nothing else of the package."""
