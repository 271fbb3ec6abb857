# Send the simulations to SLURM. Each job asks for the time and memory that its work needs.
executor: slurm
jobs: 1000          # in the queue at once; under a site's lower cap, the rest wait their turn
local-cores: 2      # jobs at once on this machine: brief shards, theory, tables and figures
retries: 2          # a cancelled or timed-out job runs again, and asks for more
latency-wait: 60    # seconds for a shared file system to show a job's output
slurm-pass-command-as-script: true    # so that no shell reads a path twice

# If your cluster needs them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
