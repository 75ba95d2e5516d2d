rule answer:
    """The report's rule writes it."""
    input:
        "results/answer.txt",
