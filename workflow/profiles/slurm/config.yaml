# Send the simulations to SLURM. Each job asks for the time and memory that its work needs.
executor: slurm
jobs: 1000          # in the queue at once
local-cores: 2      # for brief shards, theory, tables and figures, which stay on this machine
retries: 2          # a cancelled or timed-out job runs again, and asks for more
latency-wait: 60    # seconds for a shared file system to show a job's output

# If your cluster needs them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
