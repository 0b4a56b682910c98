# shellcheck shell=bash
# Starting MPI programs on the cores that this process may use.

allow_mpi_as_root() {
    if is_root; then
        export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    fi
}

# Prints the number of physical cores in the affinity mask, within a container's CPU quota.
available_cores() {
    local ranges range cpu siblings cores quota period
    local -A seen=()
    ranges=$(sed -n 's/^Cpus_allowed_list:\s*//p' /proc/self/status 2>/dev/null) || true
    for range in ${ranges//,/ }; do
        for ((cpu = ${range%-*}; cpu <= ${range#*-}; cpu++)); do
            siblings=$(cat "/sys/devices/system/cpu/cpu$cpu/topology/thread_siblings_list" \
                2>/dev/null) || siblings=$cpu
            seen[$siblings]=1
        done
    done
    cores=${#seen[@]}
    if read -r quota period 2>/dev/null </sys/fs/cgroup/cpu.max && [[ $quota != max ]]; then
        cores=$((quota / period < cores ? quota / period : cores))
    fi
    echo $((cores > 0 ? cores : 1))
}

# exec_mpi RANKS PROGRAM [ARGUMENT]...: replaces this shell, so that signals reach the launcher.
exec_mpi() {
    local ranks=$1 options=()
    shift
    ((ranks > 1)) || exec "$@"
    have mpirun || die "mpirun is not on PATH." \
        "Load your MPI module, or start the program with your scheduler: srun $*"
    # Open MPI's own binding and count of slots ignore the affinity mask.
    case $(mpirun --version 2>&1) in
    *'Open MPI'* | *OpenRTE*) options=(--bind-to none --oversubscribe) ;;
    esac
    exec mpirun "${options[@]}" -n "$ranks" "$@"
}
