"""The exact solver (moment equations) and the grid solver (the PIDE itself)."""
