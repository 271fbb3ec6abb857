#!/usr/bin/env bash
# Start a one-node SLURM on the loopback address, run the cluster tests on it, and stop it.
# It caps the jobs submitted at three, and kills any that passes its memory.
# Needs root and Debian's packages slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
cd "$(dirname "$0")/.."

# Job steps lose SLURM_CONF, so the file must be at its default path.
conf=/etc/slurm/slurm.conf
cap=/etc/slurm/job_submit.lua
refuse() { echo "slurm.sh: $1" >&2; exit 1; }
[ "$(id -u)" = 0 ] || refuse "run this as root."
for file in $conf $cap; do
    [ ! -e "$file" ] || refuse "$file exists and is left alone. Use a machine without SLURM."
done
for program in slurmctld slurmd sbatch munged; do
    command -v $program >/dev/null || refuse "no $program: apt-get install slurmctld slurmd slurm-client munge"
done

state=$(mktemp -d)
daemons=()
stop() {
    timeout 10 scancel --user=root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state" $conf $cap
}
trap stop EXIT

host=$(hostname -s)
chmod 755 "$state"
mkdir -p "$state/controller" "$state/node" "$(dirname $conf)"
cat >$conf <<CONF
ClusterName=kmp
SlurmctldHost=$host(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
MinJobAge=86400
JobSubmitPlugins=lua
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherParams=OverMemoryKill
JobAcctGatherFrequency=task=1
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=$host Default=YES State=UP
CONF

# A site's cap on each user's submitted jobs, with the error that its accounting would give.
cat >$cap <<'LUA'
accepted = 0 -- slurm.jobs lacks those of the last second
function slurm_job_submit()
    local unfinished = accepted
    for _, job in pairs(slurm.jobs) do
        if job.job_state % 256 >= 2 then unfinished = unfinished - 1 end
    end
    if unfinished < 3 then
        accepted = accepted + 1
        return slurm.SUCCESS
    end
    slurm.log_info("over the cap")
    return 2050
end
function slurm_job_modify() return slurm.SUCCESS end
LUA

(umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
munged --foreground --socket="$state/munge.socket" --key-file="$state/munge.key" \
    --pid-file="$state/munge.pid" --seed-file="$state/munge.seed" >"$state/munged.log" 2>&1 &
daemons+=($!)
for _ in $(seq 50); do [ -S "$state/munge.socket" ] || sleep 0.1; done
for daemon in slurmctld slurmd; do
    $daemon -D >"$state/$daemon.log" 2>&1 &
    daemons+=($!)
done
ready() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
for _ in $(seq 30); do ready || sleep 1; done
ready || { tail "$state"/*.log >&2; refuse "the node did not come up."; }

KMP_SLURM_LOG=$state/slurmctld.log ./run pytest -n 0 -m slurm "$@"
