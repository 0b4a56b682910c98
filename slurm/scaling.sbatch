#!/usr/bin/env bash
# A scaling study: slurm/submit scaling -- strong|weak STUDY
#SBATCH --job-name=scaling
#SBATCH --ntasks=64
set -euo pipefail
# shellcheck source=slurm/job.sh
source "${TENKU_ROOT:?submit this job with slurm/submit}/slurm/job.sh"

# shellcheck source=scripts/lib/studies.sh
source "$ROOT/scripts/lib/studies.sh"

kind=${1:-strong} study=${2:-combustor} folders=()
for ranks in $(doublings "$SLURM_NTASKS"); do
    folder=$RESULTS/$SLURM_JOB_NAME-$SLURM_JOB_ID/$ranks
    folders+=("$folder")
    study_arguments "$kind" "$study" "$ranks"
    # A requeued job keeps the runs that it has finished, and times the others afresh.
    grep -qs '"status": "finished"' "$folder/summary.json" ||
        launch "$ranks" run "${STUDY[@]}" "${@:3}" --out "$folder" --overwrite
done
"$TENKU" scaling "${folders[@]}" | tee "${folder%/*}/scaling.txt"
