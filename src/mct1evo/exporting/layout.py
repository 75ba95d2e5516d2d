"""The files of a PEtab problem."""

INDEX = "problem.yaml"
FILES = {  # by their keys in the index
    "parameter_file": "parameters.tsv",
    "sbml_files": "model.xml",
    "condition_files": "conditions.tsv",
    "observable_files": "observables.tsv",
    "measurement_files": "measurements.tsv",
}
