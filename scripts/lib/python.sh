# shellcheck shell=bash
# The Python environment of the checks, the validation and the benchmarks.

have_python() {
    python3 -c 'import sys, ensurepip, venv; sys.exit(sys.version_info < (3, 10))' 2>/dev/null
}

# Installs scripts/requirements.txt under the build folder and sets PYTHON to its interpreter,
# with the packages in scripts/ importable.
python_tools() {
    local venv=$TARGET/venv requirements=$ROOT/scripts/requirements.txt
    export PYTHON=$venv/bin/python
    export PYTHONPATH=$ROOT/scripts
    [[ -x $PYTHON ]] && cmp -s "$requirements" "$venv/requirements.txt" && return 0
    have_python || { apt_install ca-certificates python3 python3-venv && have_python; } ||
        die "Python 3.10 or newer, with venv, is missing and could not be installed." \
            "Put it on PATH as python3. On a cluster: module load python"
    say "Installing the Python tools in $venv"
    python3 -m venv --clear "$venv" || die "could not create $venv."
    "$PYTHON" -m pip install --quiet --disable-pip-version-check -r "$requirements" >&2 ||
        die "could not install $requirements."
    cp "$requirements" "$venv/requirements.txt"
}
