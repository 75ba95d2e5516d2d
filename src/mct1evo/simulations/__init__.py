"""Runs of the model for a given parameter set."""
