"""The simulation against theory and the published bits, and the paper's statements."""

import pandas as pd

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.statements.claims import claims
from kmp.statements.findings import findings
from kmp.study.published import COLUMNS
from kmp.tables.folder import read_each, with_fluctuations, write_csv
from kmp.verification.agreement import verify

experiments = read_each(snakemake.input.tables)
for name, path in zip(experiments, snakemake.input.exact, strict=True):
    experiments[name] = with_fluctuations(experiments[name], path)
figures = snakemake.params.figures
checked, claimed = verify(experiments), claims(figures, experiments)
write_csv(snakemake.output.verification, checked)
write_csv(snakemake.output.claims, claimed)
write_csv(snakemake.output.statements, findings(figures, checked, claimed))

shards = [
    (name, shard, str(checksum), snakemake.params.published.get(shard))
    for name, path in zip(experiments, snakemake.input.measured, strict=True)
    for *_, checksums in checked_npz.read_runs(path, "measured")
    for shard, checksum in checksums.items()
]
write_csv(snakemake.output.checksums, pd.DataFrame(shards, columns=COLUMNS))
