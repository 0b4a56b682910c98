# shellcheck shell=bash source-path=SCRIPTDIR/../..
# The file that scripts source. It sets ROOT (the checkout) and TARGET (the build folder), and gives:
#
#   prepare        installs what is missing, builds, and sets TENKU to the program
#   python_tools   installs the pinned Python packages and sets PYTHON

ROOT=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
TARGET=$(realpath -m -- "${CARGO_TARGET_DIR:-$ROOT/target}")

source "$ROOT/scripts/lib/common.sh"
source "$ROOT/scripts/lib/apt.sh"
source "$ROOT/scripts/lib/libraries.sh"
source "$ROOT/scripts/lib/rust.sh"
source "$ROOT/scripts/lib/mpi.sh"
source "$ROOT/scripts/lib/python.sh"

# Everything that cargo needs to build and test Tenku.
need_build_tools() {
    export CARGO_TARGET_DIR=$TARGET
    need_libraries
    need_rust
    allow_mpi_as_root
}

# With TENKU already in the environment, nothing is installed or built.
prepare() {
    local program
    if [[ -n ${TENKU:-} ]]; then
        program=$(type -P -- "$TENKU") || die "TENKU=$TENKU is not an executable."
        TENKU=$(realpath -s -- "$program")
        allow_mpi_as_root
    else
        need_build_tools
        (cd "$ROOT" && cargo build --release --locked) || die "the build failed."
        TENKU=$TARGET/release/tenku
    fi
    export TENKU
}
