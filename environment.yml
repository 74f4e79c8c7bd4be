# conda env create -f environment.yml && conda activate gearcad
name: gearcad
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --editable .
