#!/usr/bin/env bash
# A small hydrogen thruster, as far as its exit plane.
#SBATCH --job-name=nozzle
#SBATCH --ntasks=1
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

# It takes seconds and keeps no checkpoint, so a requeued job runs it again.
launch 1 run nozzle --set "geometry.throat_radius=1 mm" --set "nozzle.chamber_pressure=0.5 MPa" \
    "$@" --out "$RESULTS/$SLURM_JOB_NAME" --overwrite
