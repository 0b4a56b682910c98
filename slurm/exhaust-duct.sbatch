#!/usr/bin/env bash
# The exhaust of the job "nozzle" in a three-dimensional duct.
#SBATCH --job-name=exhaust-duct
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

run_until_done exhaust-duct --set "boundaries.xmin.file=$RESULTS/nozzle/exit_plane.csv" \
    --set "flow.points=[145,67,67]" "$@"
