rule verdict:
    """The explanations' posteriors."""
    input:
        paths_in(scope.results["explanations"]),
