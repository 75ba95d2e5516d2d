"""The PIDE itself, solved on a grid with the paper's finite differences."""
