# For clusters that want conda. From the root of the checkout:
#     conda env create --file envs/environment.yaml
name: mct1evo
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - ..
