"""The model as formulas, its variants, and experiments. Imports nothing else of the package."""
