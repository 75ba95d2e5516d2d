# The dependencies, for clusters that want conda. Untested; see docs/reruns.md.
name: mct1evo
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python=3.11
  - pip
  - flowio=1.4
  - jinja2=3.1
  - matplotlib-base=3.11
  - netcdf4=1.7
  - numba=0.68
  - numpy=2.4
  - openpyxl=3.1
  - pandas=3.1
  - pydantic=2.14
  - pyyaml=6.0
  - salib=1.6
  - scikit-learn=1.9
  - scikit-optimize=0.10.2
  - scipy=1.17
  - snakemake-executor-plugin-slurm=2.8
  - snakemake-minimal=9.27
  - typer=0.29
  - xarray=2026.9
