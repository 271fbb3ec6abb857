rule simulate:
    """One shard. Its path says all that it is made from, so it has no input."""
    output:
        "results/shards/{shard}.npz",
    log:
        "results/logs/simulate/{shard}.log",
    priority: urgency_of_shard
    resources:
        runtime=lambda wildcards, attempt: shard_cost(wildcards).minutes_to_ask(attempt),
        mem_mb=lambda wildcards, attempt: shard_cost(wildcards).megabytes_to_ask(attempt),
        disk_mb=lambda wildcards: costs.disk_to_ask(shard_named(wildcards)),
    params:
        shards=shards,
    script:
        "../scripts/simulate.py"


# Shards too brief for a job each, or for a cluster's queue. A rule without wildcards wins.
for number, bundle in enumerate(study.bundles(), 1):

    rule:
        name:
            f"simulate_brief_{number}"
        output:
            [str(shard.path) for shard in bundle],
        log:
            f"results/logs/simulate/brief/{number}.log",
        priority: shard_urgency(bundle)
        localrule: True
        resources:
            mem_mb=costs.simulate(*bundle).megabytes_to_ask(attempt=1),
        params:
            shards=shards,
        script:
            "../scripts/simulate.py"


rule aggregate:
    """Each run's shards, merged into averages and their errors."""
    input:
        shards=shard_files,
    output:
        measured="results/build/measured/{experiment}.npz",
    log:
        "results/logs/aggregate/{experiment}.log",
    priority: urgency
    localrule: True
    resources:
        mem_mb=megabytes("aggregate"),
    params:
        runs=runs,
    script:
        "../scripts/aggregate.py"
