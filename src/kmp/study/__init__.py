"""A study is a folder with a config, and all that is built from it. This package is private.

- `plan` turns the config into runs and `shards`. `costs` and `machine` estimate the work, and
  `summary` and `remarks` put it into words.
- `paths` and `outputs` say where the files go, and `scaffold` makes a new study's folder.
- `receipts`, `software`, `manifest` and `figure_numbers` record what was made, and from what.
  `run_fingerprints` names the runs in those records. `upgrade` recovers them for an older study.
- `left_over`, `safe_copies` and `housekeeping` look after the files of earlier builds.
- `published` and `reproduce` check that the results come out the same everywhere.

Nothing here knows Snakemake. Planning loads neither numba, pandas nor matplotlib.
"""
