"""Write an experiment's tables, which set each run's measured values beside the exact ones."""

from kmp.snakemake_glue.job import snakemake
from kmp._util import checked_npz
from kmp.api.frames import Measured
from kmp.tables.experiment import Tables
from kmp.tables.folder import save
from kmp.tables.runs import tabulate_run

runs = snakemake.params.runs
estimates = checked_npz.read_runs(snakemake.input.measured, "measured")  # from aggregate.py
solutions = checked_npz.read_runs(snakemake.input.exact, "exact")  # from solve.py

tables_of_runs = []
for planned, estimate, solution in zip(runs, estimates, solutions, strict=True):
    values, errors, _checksums = estimate
    in_time, stationary, fluctuations = solution
    measured = Measured(values, errors, planned.realisations, planned.requested)
    tables = tabulate_run(
        planned.parameters,
        planned.setup,
        measured,
        exact=in_time,
        limits=stationary,
        fluctuations=fluctuations,
        seed=planned.run.seed,
    )
    tables_of_runs.append(tables)

path_by_table = dict(snakemake.output.items())
save(Tables(tables_of_runs), path_by_table)
