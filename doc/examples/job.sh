#!/bin/bash
# sbatch --nodes=4 --exclusive job.sh PROGRAM ARG...
#SBATCH --time=1:00:00 --signal=B:USR1@300
#SBATCH --requeue --no-kill --open-mode=append

funcentric run "$@" &
run=$!
trap 'interrupted=yes; kill -USR1 "$run"' USR1
trap 'interrupted=yes; cancelled=yes' TERM

interrupted=yes
while [ -n "$interrupted" ]; do
    interrupted=
    wait "$run"
    status=$?
done
if [ "$status" -eq 75 ] && [ -z "${cancelled:-}" ]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
