"""The verdict and how the bits compare, or a failed build if simulation and theory disagree."""

from kmp.snakemake_glue.job import snakemake
from kmp._util.errors import StudyError
from kmp._util.files import write_text
from kmp.study.published import comparison, rows_of
from kmp.tables.folder import read_csv
from kmp.verification.outcome import verdict

passed, line = verdict(read_csv(snakemake.input.verification), read_csv(snakemake.input.claims))
_, bits = comparison(rows_of(snakemake.input.checksums))
if not passed:
    kept = f"Figures and tables are kept; see {snakemake.input.verification}."
    raise StudyError(f"{line} {kept}\n{bits}".strip())
write_text(snakemake.output.verdict, f"{line}\n{bits}".strip() + "\n")
