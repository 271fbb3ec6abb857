"""Build the reference study afresh, then compare or renew its committed tables."""

import sys

from kmp.study import reproduce
from kmp.study.job import job

with job() as (_, task), reproduce.rebuilt(cores=int(sys.argv[1])) as results:
    print(reproduce.compare(results) if task == "reproduce" else reproduce.renew(results))
