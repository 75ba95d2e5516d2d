"""Tempered sequential Monte Carlo over the unit cube. It knows nothing of the model."""
