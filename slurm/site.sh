# shellcheck shell=bash disable=SC2034
# All that depends on the cluster. Edit this file, or name a copy of it in TENKU_SITE.

# The options of sbatch for every job, such as --account=NAME, --partition=NAME or --exclusive.
SITE_OPTIONS=(--time=04:00:00)

# A job is warned this many seconds before its time ends: enough for a step and a checkpoint.
WARNING_SECONDS=300

# A job that has been requeued this often is given up.
MOST_REQUEUES=100

# srun or mpirun, and the options of each. `srun --mpi=list` shows what --mpi can be.
LAUNCHER=srun
SRUN_OPTIONS=(--mpi=pmix)
MPIRUN_OPTIONS=()

# Where the jobs write their folders and logs. Every node must see it.
RESULTS=$PWD/out

# The program, as `scripts/run` or `cargo build --release` leaves it.
TENKU=${TENKU:-$ROOT/target/release/tenku}

# Runs at the start of each job.
load_modules() {
    : # module load gcc openmpi hdf5-parallel
}
