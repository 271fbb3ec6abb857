rule simulate:
    """One shard. Its path says all that it is made from, so it has no input."""
    output:
        paths.SHARD,
    log:
        paths.LOGS / "simulate/{shard}.log",
    priority: 1
    resources:
        runtime=minutes(shard_cost),
        mem_mb=megabytes(shard_cost),
    params:
        python=PYTHON,
        script=script("simulate"),
    shell:
        RUN


# Shards too brief for a cluster's queue stay on the submitting machine.
use rule simulate as simulate_locally with:
    wildcard_constraints:
        shard=one_of(name for name, shard in plan.shards.items() if costs.is_brief(shard)),
    localrule: True


ruleorder: simulate_locally > simulate


rule aggregate:
    """Check an experiment's shards and merge those of each run."""
    input:
        shards_of_experiment,
        recipes.path("aggregate", "{experiment}"),
    output:
        paths.MEASURED,
    log:
        paths.LOGS / "aggregate/{experiment}.log",
    localrule: True
    resources:
        runtime=minutes(stage_cost(costs.aggregate)),
        mem_mb=megabytes(stage_cost(costs.aggregate)),
    params:
        python=PYTHON,
        script=script("aggregate"),
    shell:
        RUN
