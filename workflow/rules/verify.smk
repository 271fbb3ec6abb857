rule verify:
    """Test every measured value. It records a disagreement and leaves failing to `verdict`."""
    input:
        paths.experiment_files(*plan.experiments),
        recipes.path("study"),
    output:
        verification=report(
            paths.VERIFICATION, caption="../report/verification.rst", category="Checks"
        ),
        claims=report(paths.CLAIMS, caption="../report/claims.rst", category="Checks"),
    log:
        paths.LOGS / "verify.log",
    localrule: True
    resources:
        runtime=minutes(study_cost),
        mem_mb=megabytes(study_cost),
    params:
        python=PYTHON,
        script=script("verify"),
    shell:
        RUN


rule write_report:
    """The replication report."""
    input:
        expand(paths.PREVIEW, figure=plan.figures),
        paths.VERIFICATION,
        paths.CLAIMS,
        recipes.path("study"),
    output:
        paths.REPORT,
    log:
        paths.LOGS / "write_report.log",
    localrule: True
    resources:
        runtime=minutes(study_cost),
        mem_mb=megabytes(study_cost),
    params:
        python=PYTHON,
        script=script("write_report"),
    shell:
        RUN


rule manifest:
    """What was built, from what, with which checksums."""
    input:
        plan.outputs,
        paths.VERIFICATION,
        paths.CLAIMS,
        paths.REPORT,
        recipes.path("study"),
    output:
        paths.MANIFEST,
    log:
        paths.LOGS / "manifest.log",
    localrule: True
    resources:
        runtime=minutes(study_cost),
        mem_mb=megabytes(study_cost),
    params:
        python=PYTHON,
        script=script("manifest"),
    shell:
        RUN


rule verdict:
    """Pass or fail. It comes last, because a failed job loses its outputs."""
    input:
        paths.VERIFICATION,
        paths.CLAIMS,
        paths.MANIFEST,
    output:
        paths.VERDICT,
    log:
        paths.LOGS / "verdict.log",
    localrule: True
    resources:
        runtime=minutes(study_cost),
        mem_mb=megabytes(study_cost),
    params:
        python=PYTHON,
        script=script("verdict"),
    shell:
        RUN
