rule solve:
    """The exact moments of an experiment's runs."""
    input:
        recipes.path("solve", "{experiment}"),
    output:
        paths.EXACT,
    log:
        paths.LOGS / "solve/{experiment}.log",
    localrule: True
    resources:
        runtime=minutes(stage_cost(costs.solve)),
        mem_mb=megabytes(stage_cost(costs.solve)),
    params:
        python=PYTHON,
        script=script("solve"),
    shell:
        RUN


rule tabulate:
    """Measured beside exact, in tidy tables."""
    input:
        paths.MEASURED,
        paths.EXACT,
        recipes.path("tabulate", "{experiment}"),
    output:
        list(paths.EXPERIMENT_FILES),
    log:
        paths.LOGS / "tabulate/{experiment}.log",
    localrule: True
    resources:
        runtime=minutes(stage_cost(costs.tables)),
        mem_mb=megabytes(stage_cost(costs.tables)),
    params:
        python=PYTHON,
        script=script("tabulate"),
    shell:
        RUN
