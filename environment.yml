# The conda route. Versions come from requirements.lock, so there is one list of them.
name: kmp
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
