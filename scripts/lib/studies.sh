# shellcheck shell=bash
# The scaling studies, for scripts/scaling and slurm/scaling.sbatch.

STUDIES='combustor, pipe, orex, dsmc or cylinder'

# doublings MOST: 1, 2, 4, ... and MOST itself.
doublings() {
    local ranks
    for ((ranks = 1; ranks < $1; ranks *= 2)); do echo "$ranks"; done
    echo "$1"
}

# grown POINTS RANKS AT: a grid like the one of "I J K" POINTS, with RANKS/AT times its cells.
grown() {
    awk -v share="$2" -v at="$3" '{
        for (n = 1; n <= 3; n++) $n = int(($n - 1) * (share / at) ^ (1 / 3) + 1.5)
        printf "flow.points=[%d,%d,%d]", $1, $2, $3
    }' <<<"$1"
}

# study_arguments strong|weak STUDY RANKS: sets STUDY to the case and options of `tenku run`.
study_arguments() {
    local kind=$1 name=$2 ranks=$3 sets weak
    case $name in
    combustor)
        STUDY=(combustor) sets=(run.max_steps=100)
        weak=("$(grown '160 15 80' "$ranks" 16)")
        ;;
    pipe)
        STUDY=(combustor) sets=(run.max_steps=20 geometry.sectors=18)
        weak=("$(grown '160 15 80' "$ranks" 64)")
        ;;
    orex)
        STUDY=(orex) sets=(run.max_steps=500 flow.adapt=false)
        weak=("$(grown '60 51 8' "$ranks" 1)")
        ;;
    dsmc)
        STUDY=(box) sets=(run.max_steps=200)
        weak=("geometry.size.0=$((400 * ranks)) um" "dsmc.cells.0=$((8 * ranks))")
        weak+=("dsmc.particles=$((1000000 * ranks))")
        ;;
    cylinder)
        # These steps are on the first grid, which has about a sixteenth of the particles.
        STUDY=(cylinder) sets=(run.max_steps=300 dsmc.particles=8000000)
        weak=("dsmc.particles=$((2000000 * ranks))")
        ;;
    *) die "there is no study '$name'." "Choose $STUDIES." ;;
    esac
    # Every step must be on the same grid.
    [[ ${STUDY[0]} != @(combustor|orex) ]] || sets+=(flow.coarse_grids=0)
    case $kind in
    strong) ;;
    weak) sets+=("${weak[@]}") ;;
    *) die "a study is strong or weak, not '$kind'." ;;
    esac
    STUDY+=("${sets[@]/#/--set=}")
}
