# shellcheck shell=bash source-path=SCRIPTDIR/..
# What the job scripts share. Slurm runs a copy of a job's script, so `slurm/submit` passes the
# place of the checkout in TENKU_ROOT.

ROOT=$TENKU_ROOT
source "$ROOT/scripts/lib/common.sh"
source "$ROOT/slurm/site.sh"
# shellcheck source=/dev/null
[[ -z ${TENKU_SITE:-} ]] || source "$TENKU_SITE"
load_modules

INTERRUPTED=75
launcher_pid='' warned=''

# Both launchers pass SIGUSR1 on to the ranks; SIGTERM would make them kill the ranks.
pass_signal_on() {
    warned=yes
    [[ -z $launcher_pid ]] || kill -USR1 "$launcher_pid" 2>/dev/null || true
}
trap pass_signal_on USR1 TERM

# Ends this part of the job, and puts the rest in the queue.
requeue() {
    # A job that has been cancelled or preempted is Slurm's to deal with.
    [[ $(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%T) == RUNNING ]] || exit "$INTERRUPTED"
    ((${SLURM_RESTART_COUNT:-0} < MOST_REQUEUES)) ||
        die "the job has been requeued $MOST_REQUEUES times." "Submit it again to go on."
    say "Requeueing job $SLURM_JOB_ID."
    trap - USR1 TERM
    scontrol requeue "$SLURM_JOB_ID" || die "Slurm refused to requeue." "Submit the job again to go on."
    exit "$INTERRUPTED"
}

# launch RANKS ARGUMENT...: runs Tenku, and requeues the job if that was stopped before its end.
launch() {
    local ranks=$1 status=0 command
    shift
    case $LAUNCHER in
    # A lost rank ends the others, but not at once: a rank that exits first must not kill them.
    srun) command=(srun "${SRUN_OPTIONS[@]}" --kill-on-bad-exit=0 --wait=10 --ntasks="$ranks") ;;
    mpirun) command=(mpirun "${MPIRUN_OPTIONS[@]}" -n "$ranks") ;;
    *) die "LAUNCHER is '$LAUNCHER'." "Set it to srun or mpirun in slurm/site.sh." ;;
    esac
    [[ -z $warned ]] || requeue
    # The shell takes a signal only between commands or in `wait`, which the signal then ends.
    "${command[@]}" "$TENKU" "$@" &
    launcher_pid=$!
    while kill -0 "$launcher_pid" 2>/dev/null; do wait "$launcher_pid" || true; done
    wait "$launcher_pid" || status=$?
    launcher_pid=''
    case $status in
    0) ;;
    "$INTERRUPTED") requeue ;;
    2 | 3) exit "$status" ;;
    # A signal that comes while the launcher is starting kills it.
    *) if [[ -n $warned ]]; then requeue; else exit "$status"; fi ;;
    esac
}

# run_until_done CASE [OPTION]...: runs a case in $RESULTS/JOB-NAME, from where it last stopped.
run_until_done() {
    local folder=$RESULTS/$SLURM_JOB_NAME resume=()
    [[ ! -e $folder/case.yaml ]] || resume=(--resume)
    launch "$SLURM_NTASKS" run "$@" --out "$folder" "${resume[@]}"
}
