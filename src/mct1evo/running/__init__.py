"""All that touches Snakemake, processes and the terminal."""
