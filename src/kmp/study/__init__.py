"""Planning a study, which is a folder with a config, and keeping track of the files built in it.

- `plan` turns the config into runs, and `shards` divides each run into files of simulated sums.
  `costs` and `machine` estimate the work, and `summary` and `remarks` describe it on the console.
- `paths` and `outputs` say where the files go, and `scaffold` makes a new study's folder.
- `receipts`, `software`, `manifest` and `figure_numbers` record what was made, and from what.
  `run_fingerprints` names the runs in those records. `upgrade` recovers missing records.
- `left_over`, `safe_copies` and `housekeeping` look after the files of earlier builds.
- `published` and `reproduce` check that the results come out the same everywhere.

This package is private, and does not import Snakemake. Planning loads no numba, pandas or
matplotlib.
"""
