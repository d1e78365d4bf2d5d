# conda env create -f environment.yml && conda activate csvq
# pip installs the same pinned versions as the Makefile does.
name: csvq
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .[dev]
