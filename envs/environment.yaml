# For clusters that want conda: its Python, with the libraries that `make` installs.
name: mct1evo
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip: [--requirement requirements.txt]
