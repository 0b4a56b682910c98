# shellcheck shell=bash
# Installing Debian and Ubuntu packages, where that is possible.

apt_lists_fresh=

as_root() {
    if is_root; then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        return 1
    fi
}

# Fails where packages cannot be installed: no apt, or no way to become root.
apt_ready() {
    [[ -z $apt_lists_fresh ]] || return 0
    have apt-get && as_root true || return 1
    # One unreachable source fails the update, yet the others may hold all that is needed.
    as_root apt-get update -qq >&2 || say "warning: some package lists could not be updated"
    apt_lists_fresh=yes
}

# apt_install PACKAGE...: fails rather than remove a package that conflicts.
apt_install() {
    apt_ready || return 1
    say "Installing $*"
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
        --no-install-recommends --no-remove -o DPkg::Lock::Timeout=300 "$@" >&2
}

# apt_version PACKAGE: the version that apt would install, or nothing.
apt_version() {
    LC_ALL=C apt-cache policy "$1" | sed -n 's/^ *Candidate: \([0-9]*:\)\?\([0-9].*\)/\2/p'
}

# need_program PROGRAM PACKAGE: installs PACKAGE unless PROGRAM is on PATH.
need_program() {
    type -P "$1" >/dev/null || apt_install "$2" ||
        die "$1 is missing and could not be installed." \
            "Put it on PATH. On Debian and Ubuntu it is in the package $2."
}
