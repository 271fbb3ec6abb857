"""Our one line about a mistake reaches a program that calls Snakemake, and does not end it."""

from pathlib import Path

import pytest
from snakemake.api import SnakemakeApi
from snakemake.exceptions import WorkflowError
from snakemake.settings.types import ResourceSettings

from helpers.studies import new_study, small


def test_a_program_that_calls_snakemake_gets_an_exception_with_our_line(here):
    new_study(here, small(cells=0))
    our_line = r"^kmp: config.yaml:\d+: .*cells is 0"
    with pytest.raises(WorkflowError, match=our_line), SnakemakeApi() as api:
        workflow = api.workflow(ResourceSettings(cores=1), snakefile=Path("Snakefile"))
        workflow.dag().summary()
