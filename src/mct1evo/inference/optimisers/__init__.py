"""Optimisers over the unit cube. They know nothing of the model."""
