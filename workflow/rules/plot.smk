rule plot:
    """One figure in every format, and a small copy for the report."""
    input:
        tables_of_figure,
        recipes.path("plot", "{figure}"),
    output:
        [reported_figure(extension) for extension in plan.config.formats],
        paths.PREVIEW,
    log:
        paths.LOGS / "plot/{figure}.log",
    localrule: True
    resources:
        runtime=minutes(figure_cost),
        mem_mb=megabytes(figure_cost),
    params:
        python=PYTHON,
        script=script("plot"),
        caption=caption_as_rst,
    shell:
        RUN
