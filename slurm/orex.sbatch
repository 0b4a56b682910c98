#!/usr/bin/env bash
# The OREX capsule at 62 km.
#SBATCH --job-name=orex
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

run_until_done orex "$@"
