# All of kmp's rules. They turn a study's config into figures, tables and a verdict:
#
# config.yaml -> plan -+-> simulate -> aggregate -+-> tabulate -+-> plot ---+-> report -> verdict
#                      +-> solve -----------------+             +-> verify -+
#
# A script sees only its rule's input, output and params. A job runs again when the content of any
# of these changes, or its code: see kmp.study.receipts.

from kmp.snakemake_glue import private_api

# This comes first, because the next import could fail on a Snakemake that we do not know.
private_api.check()

from kmp.snakemake_glue.launch import open_study

# The rules put their questions about the config to `study`. kmp also knows its own rules by this
# name, so it must stay.
study = open_study(workflow)


include: "common.smk"
include: "simulate.smk"
include: "tabulate.smk"
include: "plot.smk"
include: "verify.smk"
include: "chores.smk"


report: "../report/workflow.rst"
