rule plot:
    """One figure in every format, and a small copy for the report."""
    input:
        tables=lambda wildcards: tables_of(study.figure(wildcards.figure).experiment),
        style=lambda wildcards: style_of(wildcards.figure),
    output:
        figures=[reported_figure(f"figures/{{figure}}.{each}") for each in FORMATS],
        preview="results/build/previews/{figure}.png",
    log:
        "results/logs/plot/{figure}.log",
    priority: urgency
    localrule: True
    resources:
        mem_mb=megabytes("plot"),
    params:
        figure=lambda wildcards: study.figure(wildcards.figure),
        caption=caption_as_rst,
    script:
        "../scripts/plot.py"
