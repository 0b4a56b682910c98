# shellcheck shell=bash
# Messages and small tests that every script uses.

say() { printf '%s\n' "$*" >&2; }

# die LINE...: explains a failure, one argument a line, and stops.
die() {
    printf 'error: %s\n' "$1" >&2
    shift
    (($# == 0)) || printf '  %s\n' "$@" >&2
    exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

is_root() { [[ $(id -u) == 0 ]]; }

# at_least VERSION MINIMUM
at_least() { printf '%s\n' "$2" "$1" | sort --version-sort --check=quiet; }
