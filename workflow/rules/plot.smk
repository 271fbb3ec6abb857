# Figures are drawn from the tables alone. The functions used here are in common.smk.


rule plot:
    """One figure in every format, with its data, its caption, and a small copy for the report."""
    input:
        tables=tables_of_figure,
        style=lambda wildcards: style_files(wildcards.figure),
    output:
        figures=[figure_output(suffix) for suffix in FORMATS],
        data=update("figures/data/{figure}.csv"),
        caption=update("figures/captions/{figure}.txt"),
        preview="results/build/previews/{figure}.png",
    log:
        "results/logs/plot/{figure}.log",
    priority: job_priority
    localrule: True
    resources:
        mem_mb=memory_of("plot"),
    params:
        figure=lambda wildcards: study.figure(wildcards.figure),
        method=method_of_figure,
        caption=caption_as_rst,
    script:
        "../scripts/plot.py"
