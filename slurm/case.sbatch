#!/usr/bin/env bash
# Any case: slurm/submit case --job-name=NAME -- CASE.yaml
#SBATCH --job-name=case
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

run_until_done "$@"
