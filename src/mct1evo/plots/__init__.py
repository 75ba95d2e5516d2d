"""Datasets to figures. Nothing here solves or fits."""
