# All of kmp's rules. They turn a config into figures, tables and a verdict of pass or fail:
#
# config.yaml -> plan -+-> simulate -> aggregate -+-> tabulate -+-> plot ---+-> report -> verdict
#                      +-> solve -----------------+             +-> verify -+
#
# A script sees only its rule's input, output and params. A job runs again when the content of any
# of these changes, or when its code does: see kmp.study.receipts.

from kmp.snakemake_glue import private_api

# This comes first, because the next import could fail on a Snakemake that we do not know.
private_api.check()

from kmp.snakemake_glue.launch import open_study

# `study` tells the rules which runs and figures the config defines. Do not rename it: kmp tells its
# own rules from the user's by looking for this variable.
study = open_study(workflow)


include: "common.smk"
include: "simulate.smk"
include: "tabulate.smk"
include: "plot.smk"
include: "verify.smk"
include: "chores.smk"


report: "../report/workflow.rst"
