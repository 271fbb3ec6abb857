rule reproduce:
    """Rebuild a small study from nothing and compare it with the committed reference."""
    log:
        paths.LOGS / "reproduce.log",
    localrule: True
    threads: 16  # or as many as there are
    params:
        python=PYTHON,
        script=script("reproduce"),
        task="reproduce",
    shell:
        "{params.python:q} -P {params.script:q} {threads} {params.task} 2> {log:q}"


rule renew_reference:
    """Replace the committed reference with a fresh build."""
    log:
        paths.LOGS / "renew_reference.log",
    localrule: True
    threads: 16  # or as many as there are
    params:
        python=PYTHON,
        script=script("reproduce"),
        task="renew_reference",
    shell:
        "{params.python:q} -P {params.script:q} {threads} {params.task} 2> {log:q}"


rule prune:
    """Remove the shards and outputs that the config no longer describes at either scale."""
    log:
        paths.LOGS / "prune.log",
    localrule: True
    params:
        python=PYTHON,
        script=script("remove"),
        task="prune",
    shell:
        "{params.python:q} -P {params.script:q} {params.task} 2> {log:q}"


rule clean:
    """Remove everything generated, shards too."""
    log:
        paths.LOGS / "clean.log",
    localrule: True
    params:
        python=PYTHON,
        script=script("remove"),
        task="clean",
    shell:
        "{params.python:q} -P {params.script:q} {params.task} 2> {log:q}"
