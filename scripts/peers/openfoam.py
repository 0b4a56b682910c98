"""Running OpenFOAM, and writing and reading its binary cell fields."""

import os
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from peers.harness import BenchmarkError, Process, execute

Array = NDArray[np.float64]

# Where Debian's package keeps the settings that every OpenFOAM program reads.
PACKAGED_PROJECT = "/usr/share/openfoam"


def run(program: str, case: Path) -> Process:
    """Run an OpenFOAM program in a case folder, without floating-point traps."""
    project = os.environ.get("WM_PROJECT_DIR", PACKAGED_PROJECT)
    return execute([program], case, {"WM_PROJECT_DIR": project, "FOAM_SIGFPE": "false"})


def write_periodic_field(path: Path, dimensions: str, values: Array) -> None:
    """Write a field of shape (nk, nj, ni) or (nk, nj, ni, 3) whose patches are all cyclic."""
    kind = "vector" if values.ndim == 4 else "scalar"
    cells = values.size // 3 if kind == "vector" else values.size
    head = (
        f"FoamFile {{ version 2.0; format binary; class vol{kind.title()}Field; "
        f"object {path.name}; }}\n"
        f"dimensions [{dimensions}];\n"
        f"internalField nonuniform List<{kind}>\n{cells}\n("
    )
    tail = ');\nboundaryField { ".*" { type cyclic; } }\n'
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(head.encode() + values.tobytes() + tail.encode())


def read_field(path: Path) -> Array:
    """Read the cell values of a field, flattened."""
    data = path.read_bytes()
    found = re.search(rb"internalField\s+nonuniform\s+List<(scalar|vector)>\s+(\d+)\s*\(", data)
    if found is None:
        raise BenchmarkError(f"{path} holds no cell values")
    count = int(found[2]) * (3 if found[1] == b"vector" else 1)
    return np.frombuffer(data, np.float64, count, found.end())
