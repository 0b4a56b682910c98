#!/usr/bin/env bash
# All 18 sectors of the combustor.
#SBATCH --job-name=combustor-pipe
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

# To begin with the flow of one sector, add: -- --set run.start_from=out/combustor-sector
run_until_done combustor --set geometry.sectors=18 --set run.checkpoint_every=500 "$@"
