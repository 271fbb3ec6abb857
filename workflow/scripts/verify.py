"""Check the results, and write four tables. If a check fails, verdict.py fails the build later.

- verification.csv compares the simulation's values with exact theory.
- claims.csv has each figure's measured numbers, beside what they should be.
- statements.csv says whether each assertion, the paper's or ours, is true of the exact solution.
- shard_checksums.csv has the checksum of each shard (a file of simulated sums), beside the
  published checksum. If any shard was reused, a further column says which.
"""

import pandas as pd

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.statements.claims import claims
from kmp.statements.findings import findings
from kmp.study.published import COLUMNS, REUSED
from kmp.tables.folder import read_experiments, with_fluctuations, write_csv
from kmp.verification.agreement import verify

experiments = read_experiments(snakemake.input.tables)
# Add the scatter that theory predicts, which sets the checks' tolerances and is not in the tables.
for name, path in zip(experiments, snakemake.input.exact, strict=True):
    experiments[name] = with_fluctuations(experiments[name], path)

figures = snakemake.params.figures
verification = verify(experiments)
claims_table = claims(figures, experiments)
write_csv(snakemake.output.verification, verification)
write_csv(snakemake.output.claims, claims_table)

statements = findings(figures, verification, claims_table)
write_csv(snakemake.output.statements, statements)

checksum_rows = []
for name, path in zip(experiments, snakemake.input.measured, strict=True):
    for _values, _errors, checksums in checked_npz.read_runs(path, "measured"):
        for shard, checksum in checksums.items():
            published_checksum = snakemake.params.published.get(shard)
            checksum_rows.append((name, shard, str(checksum), published_checksum))
checksum_table = pd.DataFrame(checksum_rows, columns=COLUMNS)
if snakemake.params.reused:
    checksum_table[REUSED] = checksum_table["shard"].isin(snakemake.params.reused)
write_csv(snakemake.output.checksums, checksum_table)
