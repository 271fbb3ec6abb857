"""An experiment's tables."""

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.api.frames import Measured
from kmp.tables.experiment import Tables
from kmp.tables.folder import save
from kmp.tables.runs import join

measured = checked_npz.read_runs(snakemake.input.measured, "measured")
exact = checked_npz.read_runs(snakemake.input.exact, "exact")
tables = Tables(
    join(
        each.parameters,
        each.setup,
        Measured(values, errors, each.realisations, each.requested),
        *solved,
    )
    for each, (values, errors, _), solved in zip(
        snakemake.params.runs, measured, exact, strict=True
    )
)
save(tables, dict(snakemake.output.items()))
