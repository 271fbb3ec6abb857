"""An experiment's tables."""

from kmp.pipeline.job import snakemake
from kmp import sealed
from kmp.api.frames import Measured
from kmp.tables.experiment import Tables
from kmp.tables.folder import save
from kmp.tables.runs import join

measured = sealed.read_runs(snakemake.input.measured, "measured")
exact = sealed.read_runs(snakemake.input.exact, "exact")
tables = Tables(
    join(each.key, each.grid, Measured(values, errors, each.realisations, each.requested), *solved)
    for each, (values, errors, _), solved in zip(
        snakemake.params.runs, measured, exact, strict=True
    )
)
save(tables, dict(snakemake.output.items()))
