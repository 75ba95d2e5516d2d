"""The questions by which `mct1evo init` settles what a file leaves open."""
