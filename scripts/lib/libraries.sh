# shellcheck shell=bash
# The C toolchain and libraries that the build needs, from packages or from a cluster's modules.

have_mpi() {
    [[ -n ${MPI_PKG_CONFIG:-}${CRAY_MPICH_DIR:-} ]] || have "${MPICC:-mpicc}"
}

# The MPI bindings are generated with libclang, which also needs Clang's own headers.
have_libclang() {
    [[ -n ${LIBCLANG_PATH:-} ]] || have clang ||
        compgen -G '/usr/lib/llvm-*/lib/libclang.so' >/dev/null
}

# parallel_headers FOLDER
parallel_headers() { grep -qs '^#define H5_HAVE_PARALLEL 1' "$1"/H5pubconf*.h; }

# Succeeds if the build will find a parallel HDF5, setting HDF5_DIR where it needs the hint.
# Without HDF5_DIR the build asks pkg-config for "hdf5", which on Debian is the serial library
# whenever libhdf5-dev is installed too.
select_hdf5() {
    local folder flag candidates=("${HDF5_ROOT:-}" "${HDF5_HOME:-}" "${EBROOTHDF5:-}")
    if [[ -n ${HDF5_DIR:-} ]]; then
        parallel_headers "$HDF5_DIR/include" ||
            die "HDF5_DIR=$HDF5_DIR holds no HDF5 built with MPI." \
                "Unset it, or name the folder above a parallel HDF5's include/ and lib/."
        use_hdf5_in "$HDF5_DIR"
        return 0
    fi
    if have h5pcc; then
        folder=$(dirname "$(dirname "$(command -v h5pcc)")")
        [[ $folder == /usr || $folder == / ]] || candidates+=("$folder")
    fi
    use_hdf5_in "${candidates[@]}" && return 0
    for flag in $(PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 pkg-config --cflags-only-I hdf5 2>/dev/null); do
        parallel_headers "${flag#-I}" && return 0
    done
    use_hdf5_in /usr/lib/*/hdf5/"$(mpi_flavour)"
}

# use_hdf5_in FOLDER...: sets HDF5_DIR to the first that holds a parallel HDF5.
use_hdf5_in() {
    local folder
    for folder; do
        if [[ -n $folder ]] && parallel_headers "$folder/include"; then
            HDF5_DIR=$(realpath -s -- "$folder")
            export HDF5_DIR
            # The program records no path to the library, so the loader must be told of it.
            export LD_LIBRARY_PATH=$HDF5_DIR/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
            return 0
        fi
    done
    return 1
}

# Debian's name for the MPI that the build will use.
mpi_flavour() {
    if [[ $("${MPICC:-mpicc}" -show 2>/dev/null) == *mpich* ]]; then
        echo mpich
    else
        echo openmpi
    fi
}

need_libraries() {
    local missing=()
    have cc || missing+=(build-essential)
    have pkg-config || missing+=(pkg-config)
    have_libclang || missing+=(libclang-dev)
    have_mpi || missing+=(openmpi-bin libopenmpi-dev)
    select_hdf5 || missing+=("libhdf5-$(mpi_flavour)-dev")
    ((${#missing[@]} > 0)) || return 0
    apt_install ca-certificates "${missing[@]}" && select_hdf5 && return 0
    die "these Debian packages, or their equivalents, are missing: ${missing[*]}" \
        "They could not be installed. On a cluster, load a C compiler, MPI, an HDF5 built with" \
        "that MPI, and LLVM ('module avail' lists your site's names), then run this again:" \
        "    module load gcc openmpi hdf5-parallel llvm" \
        "If one is still not found, say where it is:" \
        "    export MPICC=/path/to/mpicc" \
        "    export HDF5_DIR=/path/to/hdf5          # holds include/ and lib/" \
        "    export LIBCLANG_PATH=/path/to/llvm/lib # holds libclang.so"
}
