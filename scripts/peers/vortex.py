"""The viscous Taylor-Green vortex of inputs/vortex.yaml, against rhoCentralFoam.

Both codes are timed by the wall clock, without set-up or output: Tenku over all its steps, and
rhoCentralFoam after ten steps of warming up.
"""

import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from peers import harness, openfoam
from peers.harness import BenchmarkError, Timing
from peers.openfoam import Array

SIDE_CELLS = 60
CELLS = SIDE_CELLS**3
STEPS = 50
WARM_UP_STEPS = 10
END_TIME = "2.5e-06"
CELL_VOLUME = (2e-3 * np.pi / SIDE_CELLS) ** 3
GAS_CONSTANT = 287.1
TEMPERATURE = 300.0
PRESSURE = 1e4
SPEED = 170.0

# The RMS difference allowed between the codes, over the RMS change from the initial field.
# Each is about twice rhoCentralFoam's own error on this grid, which is 12 % in pressure and 4 % in
# velocity against a spectral solution. A code that left the field unchanged would score 100 %.
TOLERANCES = {"pressure": 0.25, "velocity": 0.10}


@dataclass(frozen=True)
class Fields:
    """Cell values, indexed (k, j, i)."""

    pressure: Array
    velocity: Array


def initial_fields() -> Fields:
    centres = (np.arange(SIDE_CELLS) + 0.5) * 2 * np.pi / SIDE_CELLS
    z, y, x = np.meshgrid(centres, centres, centres, indexing="ij")
    amplitude = PRESSURE / (GAS_CONSTANT * TEMPERATURE) * SPEED**2 / 16
    pressure = PRESSURE + amplitude * (np.cos(2 * x) + np.cos(2 * y)) * (np.cos(2 * z) + 2)
    u = SPEED * np.sin(x) * np.cos(y) * np.cos(z)
    v = -SPEED * np.cos(x) * np.sin(y) * np.cos(z)
    return Fields(pressure, np.stack([u, v, np.zeros_like(u)], axis=-1))


def set_up_peer(case: Path, start: Fields) -> None:
    shutil.copytree(Path(__file__).parent / "vortex_case", case)
    openfoam.run("blockMesh", case)
    temperature = np.full_like(start.pressure, TEMPERATURE)
    openfoam.write_periodic_field(case / "0/p", "1 -1 -2 0 0 0 0", start.pressure)
    openfoam.write_periodic_field(case / "0/T", "0 0 0 1 0 0 0", temperature)
    openfoam.write_periodic_field(case / "0/U", "0 1 -1 0 0 0 0", start.velocity)


def run_peer(case: Path) -> Timing:
    process = openfoam.run("rhoCentralFoam", case)
    # The energy solve is the last line of a step that comes before the fields are written.
    ends = [seconds for seconds, line in process.lines if "Solving for e," in line]
    if len(ends) != STEPS:
        raise BenchmarkError(f"rhoCentralFoam took {len(ends)} viscous steps, not {STEPS}")
    seconds = ends[-1] - ends[WARM_UP_STEPS - 1]
    return Timing(CELLS * (STEPS - WARM_UP_STEPS) / seconds, process.peak_bytes)


def run_tenku(out: Path) -> Timing:
    shutil.rmtree(out, ignore_errors=True)
    process = harness.execute([os.environ["TENKU"], "run", "vortex", "--out", str(out)], out.parent)
    summary = json.loads((out / "summary.json").read_text())
    if (summary["steps"], summary["cells"]) != (STEPS, CELLS):
        raise BenchmarkError(
            f"Tenku took {summary['steps']} steps on {summary['cells']} cells, "
            f"not {STEPS} on {CELLS}"
        )
    return Timing(CELLS * STEPS / summary["seconds"]["stepping"], process.peak_bytes)


def check_answers(out: Path, case: Path, start: Fields) -> None:
    agree = True
    with h5py.File(out / "fields.h5") as file:
        for name, peer_name, initial in [
            ("pressure", "p", start.pressure),
            ("velocity", "U", start.velocity),
        ]:
            ours = file[f"solution/block_0/{name}"][...].ravel()
            theirs = openfoam.read_field(case / END_TIME / peer_name)
            difference = np.linalg.norm(ours - theirs) / np.linalg.norm(theirs - initial.ravel())
            limit = TOLERANCES[name]
            print(f"{name} differs by {difference:.1%} of its change (limit {limit:.0%})")
            agree = agree and bool(difference <= limit)
    if not agree:
        raise BenchmarkError("the answers do not agree")


def peer_kinetic_energy(case: Path) -> float:
    density = openfoam.read_field(case / END_TIME / "rho")
    velocity = openfoam.read_field(case / END_TIME / "U").reshape(-1, 3)
    return float(0.5 * CELL_VOLUME * np.sum(density * np.sum(velocity**2, axis=1)))


def benchmark(scratch: Path) -> float:
    out, case, start = scratch / "tenku", scratch / "peer", initial_fields()
    print(f"Taylor-Green vortex: {CELLS:,} cells, {STEPS} steps, one core, wall clock", flush=True)
    set_up_peer(case, start)
    tenku, peer = harness.race(
        {"Tenku": lambda: run_tenku(out), "rhoCentralFoam": lambda: run_peer(case)}, "cell-steps/s"
    )
    summary = json.loads((out / "summary.json").read_text())
    print(f"Tenku's instruction set: {summary['simd']}")
    print(
        f"peak resident bytes per cell: Tenku {tenku.peak_bytes / CELLS:.0f}, "
        f"rhoCentralFoam {peer.peak_bytes / CELLS:.0f}"
    )
    print(
        f"kinetic energy: Tenku {summary['results']['kinetic_energy']:.5e} J, "
        f"rhoCentralFoam {peer_kinetic_energy(case):.5e} J"
    )
    check_answers(out, case, start)
    return tenku.rate / peer.rate


if __name__ == "__main__":
    harness.main(benchmark)
