"""The parts of kmp that depend on Snakemake. Private.

The rules in workflow/ are ordinary ones. This package adds what Snakemake has no setting for.

Reading the Snakefile:
    private_api       lists the private parts of Snakemake that we use, and checks for them
    launch            finds the config and the study's folder
    study             tells the rules which runs and figures there are, and locks the folder
    config_snapshot   gives jobs the config as it was when their build began
Deciding what runs:
    our_jobs          tells kmp's jobs from the user's own
    reruns            decides which of our jobs run, by checksums and not by file times
    options           adapts or refuses Snakemake's options that skip, delete or package outputs
Running a build:
    build             holds the steps of a build, in order (start here)
    bookkeeping       records what each job made
    local_jobs        limits the jobs that run on this machine at once
    cluster           waits for room in SLURM's queue, and cancels the build's jobs on Ctrl-C
    processes         mends how Snakemake starts and stops the jobs' processes
    forking           starts jobs in milliseconds, by forking a process that runs `fork_server`
Inside a job:
    job               sets up the job's process, and is the first import of every script
    job_environment   makes jobs ignore the user's settings for matplotlib, numba and tqdm
What the user sees:
    console           prints the plan, the progress bar (`progress`), and whether the checks passed
    log_filter        hides Snakemake's routine lines, and shows why a job failed
    refusals          ends a command with one line that says what to mend

A few words are used throughout. A *study* is a folder with a config and its results. A *build* is
one Snakemake command that makes outputs. A *stage* is one step of the workflow, such as simulate or
plot, and is named after its script. A *shard* is a file of sums over some realisations of a run.
A *receipt* records what a finished job was made from, and the checksums of its outputs.
"""
