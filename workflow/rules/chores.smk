# Maintenance targets, such as `snakemake prune`, which make no output. The *reference* is a small
# config whose tables are kept in the repository. *Shards* are the files of simulated sums.

# Snakemake lowers a rule's threads to the number of cores. So each rule here takes them all, and no
# other job runs beside it.
EVERY_CORE = 10**6


rule reproduce:
    """Rebuild a small study from nothing and compare it with the committed reference."""
    log:
        "results/logs/reproduce.log",
    localrule: True
    threads: EVERY_CORE
    script:
        "../scripts/reproduce.py"


rule renew_reference:
    """Bring the committed reference up to date, and say whether a measured value changed."""
    log:
        "results/logs/renew_reference.log",
    localrule: True
    threads: EVERY_CORE
    script:
        "../scripts/renew_reference.py"


rule prune:
    """Remove the shards and outputs that the config makes at neither draft nor paper scale."""
    log:
        "results/logs/prune.log",
    localrule: True
    threads: EVERY_CORE
    params:
        config=study.plan.config,
        root=study.root,
    script:
        "../scripts/prune.py"


rule clean:
    """Remove everything generated, shards too."""
    log:
        "results/logs/clean.log",
    localrule: True
    threads: EVERY_CORE
    params:
        config=study.plan.config,
        root=study.root,
    script:
        "../scripts/clean.py"
