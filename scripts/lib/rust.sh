# shellcheck shell=bash
# A Rust toolchain at least as new as Cargo.toml's rust-version.

RUST_MINIMUM=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$ROOT/Cargo.toml")

rust_on_path() {
    local version
    have cargo && version=$(rustc --version 2>/dev/null) || return 1
    version=${version#rustc }
    at_least "${version%% *}" "$RUST_MINIMUM"
}

# Puts a new enough toolchain first on PATH, if one is installed.
select_rust() {
    local folder
    rust_on_path && return 0
    for folder in "${CARGO_HOME:-$HOME/.cargo}/bin" /usr/lib/rust-*/bin /usr/bin; do
        if PATH=$folder:$PATH rust_on_path; then
            export PATH=$folder:$PATH
            return 0
        fi
    done
    return 1
}

# Adds the minimum version beside the user's toolchains, leaving their default alone.
rust_from_rustup() {
    local folder=${CARGO_HOME:-$HOME/.cargo}/bin
    [[ ! -x $folder/rustup ]] || export PATH=$folder:$PATH
    have rustup || return 1
    if [[ $(rustup toolchain list) != *"$RUST_MINIMUM"-* ]]; then
        rustup toolchain install "$RUST_MINIMUM" --profile minimal --no-self-update >&2 || return 1
    fi
    export RUSTUP_TOOLCHAIN=$RUST_MINIMUM
    select_rust
}

# Newer toolchains than the default are rustc-web on Debian, and rustc-1.NN on Ubuntu.
rust_from_apt() {
    local package version
    apt_ready || return 1
    for package in rustc rustc-web $(apt-cache pkgnames rustc-1. | sort --version-sort); do
        version=$(apt_version "$package")
        if at_least "${version:-0}" "$RUST_MINIMUM" &&
            apt_install ca-certificates "$package" "cargo${package#rustc}"; then
            select_rust && return 0
        fi
    done
    [[ -n $(apt_version rustup) ]] && apt_install ca-certificates rustup && rust_from_rustup
}

need_rust() {
    select_rust || rust_from_rustup || rust_from_apt ||
        die "Rust $RUST_MINIMUM or newer is missing and could not be installed." \
            "Load it ('module load rust'), or install it with rustup, which needs no root" \
            "(see the Rust project's installation page). Then run this again."
}

have_rust_linters() { cargo fmt --version &>/dev/null && cargo clippy --version &>/dev/null; }

# rustfmt and Clippy, from the same source as the compiler.
need_rust_linters() {
    local sysroot
    have_rust_linters && return 0
    sysroot=$(rustc --print sysroot)
    if [[ $sysroot == */toolchains/* ]]; then
        rustup component add rustfmt clippy >&2 || true
    elif [[ $sysroot == /usr/lib/rust-1.* ]]; then
        apt_install "rustfmt-${sysroot##*-}" "rust-${sysroot##*-}-clippy" || true
    elif [[ $(dpkg-query -S "$sysroot/bin/rustc" 2>/dev/null) == rustc-web:* ]]; then
        apt_install rustfmt-web rust-web-clippy || true
    else
        apt_install rustfmt rust-clippy || true
    fi
    have_rust_linters || die "rustfmt and Clippy are missing and could not be installed." \
        "Add them to your Rust toolchain: with rustup, 'rustup component add rustfmt clippy'."
}
