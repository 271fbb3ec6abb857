# The exact solution of each experiment (a named set of runs), and the tables that compare it with
# the simulation. The functions used here are in common.smk.


rule solve:
    """The exact moments of an experiment's runs."""
    output:
        exact="results/build/exact/{experiment}.npz",
    log:
        "results/logs/solve/{experiment}.log",
    priority: SOLVE_PRIORITY
    localrule: True
    resources:
        mem_mb=memory_of("solve"),
    params:
        runs=runs_without_seed,
    script:
        "../scripts/solve.py"


rule tabulate:
    """An experiment's tables, with each measured value beside the exact one."""
    input:
        measured="results/build/measured/{experiment}.npz",
        exact="results/build/exact/{experiment}.npz",
    output:
        **table_outputs(with_averages=False),
    log:
        "results/logs/tabulate/{experiment}.log",
    priority: job_priority
    localrule: True
    resources:
        mem_mb=memory_of("tabulate"),
    params:
        runs=planned_runs,
    script:
        "../scripts/tabulate.py"


# An experiment with `average_from` also has tables of time averages. It needs a second rule,
# because a rule's list of outputs cannot vary.
use rule tabulate as tabulate_with_averages with:
    output:
        **table_outputs(with_averages=True),
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS_WITH_AVERAGES),


ruleorder: tabulate_with_averages > tabulate
