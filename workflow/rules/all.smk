# config.yaml -> plan -+-> simulate -> aggregate -+-> tabulate -+-> plot ---+-> report -> verdict
#                      +-> solve -----------------+             +-> verify -+
#
# A script sees only its rule's input, output and params. A job runs again when the content of any
# of these changes, or its code: see kmp.study.receipts.

from kmp.snakemake_glue import private_api

private_api.check()

from kmp.snakemake_glue.launch import open_study

study = open_study(workflow)


include: "common.smk"
include: "simulate.smk"
include: "tabulate.smk"
include: "plot.smk"
include: "verify.smk"
include: "chores.smk"


report: "../report/workflow.rst"
