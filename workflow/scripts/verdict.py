"""One line on the console, and a failed build if simulation and theory disagree."""

from pathlib import Path

from kmp.files import write_text
from kmp.study import StudyError, paths
from kmp.study.job import job
from kmp.tables import read_csv
from kmp.verification.agreement import verdict

with job():
    passed, line = verdict(read_csv(Path(paths.VERIFICATION)), read_csv(Path(paths.CLAIMS)))
    if not passed:
        raise StudyError(f"{line} Figures and tables are kept; see {paths.VERIFICATION}.")
    print(line)
    write_text(Path(paths.VERDICT), line + "\n")
