"""Datasets to tables, findings and the HTML page. Nothing here solves or fits."""
