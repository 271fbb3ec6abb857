# The whole workflow. A study's Snakefile includes this, and asks for `plan.targets`.
#
# config.yaml -> plan -+-> simulate -> aggregate -+-> tabulate -+-> plot ---+-> report -> verdict
#                      +-> solve -----------------+             +-> verify -+

from snakemake.utils import min_version

min_version("9.27")

from kmp.study import costs, launch, paths, recipes

plan = launch.open_study(workflow)


include: "rules/common.smk"
include: "rules/simulate.smk"
include: "rules/tabulate.smk"
include: "rules/plot.smk"
include: "rules/verify.smk"
include: "rules/chores.smk"


report: "report/workflow.rst"


onstart:
    launch.start(workflow, plan)
