#!/usr/bin/env bash
# One sector of the scramjet combustor.
#SBATCH --job-name=combustor-sector
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

run_until_done combustor "$@"
