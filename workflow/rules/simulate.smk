rule simulate:
    """One shard. Its path says all that it is made from, so it has no input."""
    output:
        shard="results/shards/{shard}.npz",
    log:
        "results/logs/simulate/{shard}.log",
    priority: 1
    resources:
        runtime=minutes("simulate"),
        mem_mb=megabytes("simulate"),
    params:
        shard=lambda wildcards: study.shard(wildcards.shard),
    script:
        "../scripts/simulate.py"


# Shards too brief for a cluster's queue stay on the submitting machine.
use rule simulate as simulate_locally with:
    wildcard_constraints:
        shard=one_of(name for name, shard in study.plan.shards.items() if costs.is_brief(shard)),
    localrule: True


ruleorder: simulate_locally > simulate


rule aggregate:
    """Each run's shards, merged into averages and their errors."""
    input:
        shards=shard_files,
    output:
        measured="results/build/measured/{experiment}.npz",
    log:
        "results/logs/aggregate/{experiment}.log",
    localrule: True
    resources:
        mem_mb=megabytes("aggregate"),
    params:
        runs=runs,
    script:
        "../scripts/aggregate.py"
