"""Write the verdict, or fail the build if simulation and theory disagree.

Either way, a second line says whether the files of simulated sums match their published checksums,
and how many were reused. That line is empty if none is published or reused.
"""

from kmp.snakemake_glue.job import snakemake
from kmp._util.errors import StudyError
from kmp._util.files import write_text
from kmp.study.published import comparison, rows_of
from kmp.tables.folder import read_csv
from kmp.verification.outcome import verdict

verification = read_csv(snakemake.input.verification)
claims = read_csv(snakemake.input.claims)
passed, verdict_line = verdict(verification, claims)

# Checksums that differ get a warning, but do not fail the build.
checksums_line = comparison(rows_of(snakemake.input.checksums)).line

if not passed:
    advice = f"The figures and tables are kept. For details, see {snakemake.input.verification}."
    raise StudyError(f"{verdict_line} {advice}\n{checksums_line}".strip())
text = f"{verdict_line}\n{checksums_line}".strip()
write_text(snakemake.output.verdict, f"{text}\n")
