"""A calibration as a PEtab problem with an SBML model, for other tools."""
