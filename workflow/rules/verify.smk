# The rules that cover all the figures at once: the checks, the report, the manifest and the
# verdict. scripts/verify.py says what each table holds. The functions used here are in common.smk.


rule verify:
    """Test the measured values and what the paper asserts. Only `verdict` fails the build."""
    input:
        tables=tables_of(study.plan.experiments),
        exact=expand("results/build/exact/{experiment}.npz", experiment=study.plan.experiments),
        measured=expand("results/build/measured/{name}.npz", name=study.plan.experiments),
    output:
        verification=report(
            "results/verification.csv", caption="../report/verification.rst", category="Checks"
        ),
        claims=report("results/claims.csv", caption="../report/claims.rst", category="Checks"),
        statements=report(
            "results/statements.csv", caption="../report/statements.rst", category="Checks"
        ),
        checksums="results/shard_checksums.csv",
    log:
        "results/logs/verify.log",
    localrule: True
    resources:
        mem_mb=memory_of("verify"),
    params:
        # `for_claims` drops the keys that only affect the drawing, so a new title reruns no test.
        figures={name: figure.for_claims for name, figure in study.plan.figures.items()},
        published=published_checksums,
        reused=lambda wildcards: list(folders_of_reused(wildcards)),  # the shards' names alone
    script:
        "../scripts/verify.py"


rule write_report:
    """The replication report, and its numbers for LaTeX."""
    input:
        previews=expand("results/build/previews/{figure}.png", figure=study.plan.figures),
        captions=expand("figures/captions/{figure}.txt", figure=study.plan.figures),
        verification="results/verification.csv",
        claims="results/claims.csv",
        statements="results/statements.csv",
        checksums="results/shard_checksums.csv",
    output:
        page=update("results/report.html"),
        numbers=update("results/numbers.tex"),
    log:
        "results/logs/write_report.log",
    localrule: True
    params:
        config=study.plan.config,
        root=study.root,
    script:
        "../scripts/write_report.py"


rule manifest:
    """What was built, from what, with which checksums."""
    input:
        outputs=DELIVERED,
        styles=[path for name in study.plan.figures for path in style_files(name)],
    output:
        manifest="results/manifest.json",
    log:
        "results/logs/manifest.log",
    localrule: True
    params:
        config=study.plan.config,
        reused=folders_of_reused,
        root=study.root,
    script:
        "../scripts/manifest.py"


rule verdict:
    """Pass or fail. This is a separate rule because Snakemake deletes a failed job's outputs."""
    input:
        verification="results/verification.csv",
        claims="results/claims.csv",
        checksums="results/shard_checksums.csv",
        manifest="results/manifest.json",
    output:
        verdict="results/verified.txt",
    log:
        "results/logs/verdict.log",
    localrule: True
    script:
        "../scripts/verdict.py"
