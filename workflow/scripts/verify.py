"""The tables against theory, and against the paper's claims."""

from dataclasses import replace

from kmp.pipeline.job import snakemake
from kmp import sealed
from kmp.tables.experiment import Tables
from kmp.tables.folder import read_each, write_csv
from kmp.verification.agreement import verify
from kmp.verification.claims import claims

experiments = read_each(snakemake.input.tables)
for name, path in zip(experiments, snakemake.input.exact, strict=True):
    solved = zip(experiments[name]._runs, sealed.read_runs(path, "exact"), strict=True)
    experiments[name] = Tables(replace(run, solved_fluctuations=each[-1]) for run, each in solved)
write_csv(snakemake.output.verification, verify(experiments))
write_csv(snakemake.output.claims, claims(snakemake.params.figures, experiments))
