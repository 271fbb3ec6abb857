"""One line, or a failed build if simulation and theory disagree."""

from kmp.pipeline.job import snakemake
from kmp.errors import StudyError
from kmp.files import write_text
from kmp.tables.folder import read_csv
from kmp.verification.outcome import verdict

passed, line = verdict(read_csv(snakemake.input.verification), read_csv(snakemake.input.claims))
if not passed:
    raise StudyError(f"{line} Figures and tables are kept; see {snakemake.input.verification}.")
write_text(snakemake.output.verdict, line + "\n")
