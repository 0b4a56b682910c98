#!/usr/bin/env bash
# The OREX capsule at 105 km, by DSMC with 20 million particles.
#SBATCH --job-name=dsmc
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

run_until_done orex-105km --set dsmc.particles=20000000 "$@"
