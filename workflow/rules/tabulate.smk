rule solve:
    """The exact moments of an experiment's runs."""
    output:
        exact="results/build/exact/{experiment}.npz",
    log:
        "results/logs/solve/{experiment}.log",
    priority: 1000  # so that it runs while the kernel is compiled
    localrule: True
    resources:
        mem_mb=megabytes("solve"),
    params:
        runs=runs_without_seed,
    script:
        "../scripts/solve.py"


rule tabulate:
    """Measured beside exact, in tidy tables."""
    input:
        measured="results/build/measured/{experiment}.npz",
        exact="results/build/exact/{experiment}.npz",
    output:
        **tables(with_averages=False),
    log:
        "results/logs/tabulate/{experiment}.log",
    priority: urgency
    localrule: True
    resources:
        mem_mb=megabytes("tabulate"),
    params:
        runs=runs,
    script:
        "../scripts/tabulate.py"


use rule tabulate as tabulate_with_averages with:
    output:
        **tables(with_averages=True),
    wildcard_constraints:
        experiment=one_of(AVERAGING),


ruleorder: tabulate_with_averages > tabulate
