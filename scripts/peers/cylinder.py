"""The drag of a hard-sphere cylinder at Kn 0.1, against SPARTA.

Each code has a domain cut as close to the body as its drag allows, and each repeat a new seed. A
run is timed by the processor time of its whole process, from the free stream until the standard
error of its drag coefficient, from 16 to 31 batch means, is 0.002.
"""

import json
import math
import os
import re
import statistics
import subprocess
from pathlib import Path

from peers import clock, harness
from peers.harness import BenchmarkError, Timing

# SPARTA's on its finest grid. The mean of each code's runs must be this near.
DRAG, TOLERANCE, ERROR = 1.467, 0.005, 0.002
# Lengths are in diameters, from the nose.
SETTINGS = "particles: 70000, domain: {from: [-1, 0], to: [1.75, 1.625]}"

# The gas and the stream of `tenku examples cylinder`.
MASS, DIAMETER, TEMPERATURE = 6.63e-26, 3.66e-10, 300.0
SPEED = 10 * math.sqrt(2 * 1.380649e-23 * TEMPERATURE / MASS)
NUMBER_DENSITY = 1 / (math.sqrt(2) * math.pi * DIAMETER**2 * 0.1)
FACETS = 72

# SPARTA's settings: the unrefined cell, the particles in unit area of the stream, and the stream's
# travel in a step and in a block. It refines its grid during the blocks of the start-up.
CELL, PER_AREA, STEP, BLOCK = 0.0625, 8000, 0.006, 0.5
START_UP, MOST_BLOCKS, BATCHES = 16, 2000, 16
AHEAD, BEHIND, HEIGHT = 0.875, 1.625, 1.25


def peer_files(seed: int) -> dict[str, str]:
    angles = [math.pi * n / FACETS for n in range(FACETS + 1)]
    points = [f"{0.5 - 0.5 * math.cos(a)} {0.5 * math.sin(a):.15f}" for a in angles]
    surface = [f"cylinder\n\n{FACETS + 1} points\n{FACETS} lines\n\nPoints\n"]
    surface += [f"{n} {point}" for n, point in enumerate(points, 1)]
    surface += ["\nLines\n", *(f"{n} {n} {n + 1}" for n in range(1, FACETS + 1)), ""]
    steps = round(BLOCK / STEP)
    script = f"""\
seed {seed}
dimension 2
boundary o ro p
global gridcut -1 nrho {NUMBER_DENSITY} fnum {NUMBER_DENSITY / PER_AREA} particle/reorder 20
create_box {-AHEAD} {BEHIND} 0 {HEIGHT} -0.5 0.5
create_grid {round((AHEAD + BEHIND) / CELL)} {round(HEIGHT / CELL)} 1
balance_grid rcb cell
species sphere.species sphere
mixture stream sphere vstream {SPEED} 0 0 temp {TEMPERATURE}
collide vss stream sphere.vss
collide_modify nearcp yes 10
read_surf cylinder.surf
surf_collide cold diffuse {TEMPERATURE} 1
surf_modify all collide cold
fix inflow emit/face stream xlo yhi
create_particles stream n 0
timestep {STEP / SPEED}
fix refine adapt {2 * steps} all refine particle 24 0 maxlevel 6
run {START_UP * steps} post no
unfix refine
compute force surf all all fx
fix block ave/surf all 1 {steps} {steps} c_force[1]
compute drag reduce sum f_block
stats {steps}
stats_style step c_drag
stats_modify flush yes
run {MOST_BLOCKS * steps}
"""
    return {
        "cylinder.surf": "\n".join(surface),
        "sphere.species": f"sphere 40 {MASS} 0 0 0 0 0 1 0\n",
        "sphere.vss": f"sphere {DIAMETER} 0.5 {TEMPERATURE} 1\n",
        "in.cylinder": script,
    }


def standard_error(blocks: list[float]) -> float:
    size = len(blocks) // BATCHES
    starts = range(0, len(blocks) - size + 1, size)
    batches = [statistics.mean(blocks[start : start + size]) for start in starts]
    return statistics.stdev(batches) * math.sqrt(size / len(blocks))


def run_peer(program: str, folder: Path, drags: list[float]) -> Timing:
    for name, text in peer_files(len(drags) + 1).items():
        (folder / name).write_text(text)
    command = [program, "-in", "in.cylinder", "-screen", "none", "-log", "/dev/stdout"]
    blocks: list[float] = []
    started, line = clock.ended_programs(), ""
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as child:
        for line in child.stdout or ():
            # A block's line has its step and the force on the half body. The first has none yet.
            row = re.fullmatch(r" *\d+ +([\d.e+-]+)\s*", line)
            if row and float(row[1]) > 0:
                blocks.append(4 * float(row[1]) / (MASS * NUMBER_DENSITY * SPEED**2))
                if len(blocks) >= BATCHES and standard_error(blocks) <= ERROR:
                    child.terminate()
                    break
        else:
            raise BenchmarkError(f"SPARTA ended after {len(blocks)} blocks with: {line}")
    drags.append(statistics.mean(blocks))
    return Timing(3600 / (clock.ended_programs() - started), 0)


def run_tenku(out: Path, drags: list[float]) -> Timing:
    keys = f"{{seed: {len(drags) + 1}, {SETTINGS}}}"
    command = [os.environ["TENKU"], "run", "cylinder", "--out", str(out), "--overwrite"]
    command += [f"--set=dsmc={keys}", f"--set=run.tolerance={ERROR / (1 + TOLERANCE) / DRAG}"]
    started = clock.ended_programs()
    process = harness.execute(command, out.parent)
    seconds, summary = (
        clock.ended_programs() - started,
        json.loads((out / "summary.json").read_text()),
    )
    if summary["status"] != "converged":
        raise BenchmarkError("Tenku did not converge")
    drags.append(summary["results"]["drag_coefficient"])
    return Timing(3600 / seconds, process.peak_bytes)


def benchmark(scratch: Path) -> float:
    program = harness.peer_program("SPARTA", "an executable of SPARTA")
    print(f"Cylinder at Kn 0.1: its drag coefficient to +- {ERROR}, one core, processor time")
    drags: dict[str, list[float]] = {"Tenku": [], "SPARTA": []}
    codes = {
        "Tenku": lambda: run_tenku(scratch / "tenku", drags["Tenku"]),
        "SPARTA": lambda: run_peer(program, scratch, drags["SPARTA"]),
    }
    tenku, peer = harness.race(codes, "runs/hour")
    print(f"seconds to the answer: Tenku {3600 / tenku.rate:.1f}, SPARTA {3600 / peer.rate:.1f}")
    errors = {name: statistics.mean(values) / DRAG - 1 for name, values in drags.items()}
    for name, values in drags.items():
        listed = " ".join(f"{drag:.4f}" for drag in values)
        print(f"{name}: drag coefficients {listed}, whose mean is {errors[name]:+.2%} from {DRAG}")
    if max(map(abs, errors.values())) > TOLERANCE:
        raise BenchmarkError(f"a mean drag is not within {TOLERANCE:.1%}")
    return tenku.rate / peer.rate


if __name__ == "__main__":
    harness.main(benchmark)
