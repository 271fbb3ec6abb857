# The simulation. A run's realisations are split into shards, each a file of sums that one job can
# make, here or on a cluster. The functions used here are in common.smk.


rule simulate:
    """One shard. Its name identifies its run and realisations, so it needs no input."""
    output:
        "results/shards/{shard}.npz",
    log:
        "results/logs/simulate/{shard}.log",
    priority: lambda wildcards: simulation_priority([shard_named(wildcards)])
    resources:
        runtime=lambda wildcards, attempt: shard_cost(wildcards).minutes_to_ask(attempt),
        mem_mb=lambda wildcards, attempt: shard_cost(wildcards).megabytes_to_ask(attempt),
        disk_mb=lambda wildcards: costs.disk_to_ask(shard_named(wildcards)),
    params:
        shards=shards_to_make,
    script:
        "../scripts/simulate.py"


# Some shards are too quick to be worth a job each, or a wait in a cluster's queue. Each bundle of
# them gets a rule of its own. Such a rule has no wildcards, so Snakemake prefers it to `simulate`.
for number, bundle in enumerate(study.bundles(), start=1):

    rule:
        name:
            f"simulate_brief_{number}"
        output:
            [str(shard.path) for shard in bundle],
        log:
            f"results/logs/simulate/brief/{number}.log",
        priority: simulation_priority(bundle)
        localrule: True
        resources:
            mem_mb=costs.of_simulating(*bundle).megabytes_to_ask(attempt=1),
        params:
            shards=shards_to_make,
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
    priority: job_priority
    localrule: True
    resources:
        mem_mb=memory_of("aggregate"),
    params:
        runs=planned_runs,
        # These files are no inputs, because Snakemake would look for a rule that makes them, and
        # would read any braces or angle brackets in the user's path as its own syntax.
        reused=copies_of_reused,
    script:
        "../scripts/aggregate.py"
