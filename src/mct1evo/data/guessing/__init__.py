"""From a grid to a description of its tables, or to a draft with what is still open."""
