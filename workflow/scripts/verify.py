"""The tables against theory, and against the paper's claims."""

from kmp.pipeline.job import snakemake
from kmp.tables.folder import read_each, write_csv
from kmp.verification.agreement import verify
from kmp.verification.claims import claims

experiments = read_each(snakemake.input.tables)
write_csv(snakemake.output.verification, verify(experiments))
write_csv(snakemake.output.claims, claims(snakemake.params.figures, experiments))
