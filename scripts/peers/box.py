"""Colliding argon in a closed box, against SPARTA with its tuned settings."""

import csv
import json
import os
import re
import shutil
import statistics
from pathlib import Path

from peers import harness
from peers.harness import BenchmarkError, Timing

PARTICLES = 1_000_000
STEPS = 100
# The collisions of a step may differ by this share; both codes sample the same start.
TOLERANCE = 0.01
# The gas and the box of `tenku examples box`. The long first steps disorder the particles, as any
# real run would; SPARTA then reorders them every 10 steps, and uses its optimised move.
FILES = {
    "argon.species": "Ar 40.0 6.63e-26 0 0.0 0 0.0 0.0 1.0 0.0\n",
    "argon.vss": "Ar 4.11e-10 0.81 273.15 1.4\n",
    "in.box": f"""\
seed 1
dimension 3
boundary r r r
global gridcut 1e-5 nrho 7.07043e22 fnum 7.07043e6 particle/reorder 10 optmove yes
create_box 0 4e-4 0 5e-4 0 5e-4
create_grid 40 50 50
balance_grid rcb part
species argon.species Ar
mixture gas Ar vstream 0 0 0 temp 273.15
collide vss gas argon.vss
create_particles gas n {PARTICLES}
compute heat temp
stats 10
stats_style step np ncoll c_heat
timestep 7e-8
run 30
timestep 7e-9
run {STEPS}
""",
}


def run_peer(program: str, folder: Path, collisions: list[float]) -> Timing:
    process = harness.execute([program, "-in", "in.box", "-log", "none"], folder)
    log = "".join(line for _, line in process.lines)
    loop = re.search(rf"Loop time of (\S+) on 1 procs for {STEPS} steps with {PARTICLES} ", log)
    if not loop:
        raise BenchmarkError(f"SPARTA did not take {STEPS} steps:\n{log[-800:]}")
    rows = re.findall(rf"^ *\d+ +{PARTICLES} +(\d+) ", log, re.MULTILINE)
    collisions.extend(map(float, rows[-STEPS // 10 :]))
    return Timing(PARTICLES * STEPS / float(loop[1]), process.peak_bytes)


def run_tenku(out: Path, collisions: list[float]) -> Timing:
    shutil.rmtree(out, ignore_errors=True)
    process = harness.execute([os.environ["TENKU"], "run", "box", "--out", str(out)], out.parent)
    summary = json.loads((out / "summary.json").read_text())
    if summary["particle_steps"] != PARTICLES * STEPS:
        raise BenchmarkError(f"Tenku took {summary['particle_steps']} particle-steps")
    with (out / "history.csv").open() as history:
        collisions.extend(float(row["collisions"]) for row in csv.DictReader(history))
    return Timing(PARTICLES * STEPS / summary["seconds"]["stepping"], process.peak_bytes)


def benchmark(scratch: Path) -> float:
    program = harness.peer_program("SPARTA", "an executable of SPARTA")
    print(f"Argon in a box: {PARTICLES:,} particles, {STEPS} steps, one core, wall clock")
    for name, text in FILES.items():
        (scratch / name).write_text(text)
    ours: list[float] = []
    theirs: list[float] = []
    codes = {
        "Tenku": lambda: run_tenku(scratch / "tenku", ours),
        "SPARTA": lambda: run_peer(program, scratch, theirs),
    }
    tenku, peer = harness.race(codes, "particle-steps/s")
    print(
        f"peak resident bytes per particle: Tenku {tenku.peak_bytes / PARTICLES:.0f}, "
        f"SPARTA {peer.peak_bytes / PARTICLES:.0f}"
    )
    rates = statistics.mean(ours), statistics.mean(theirs)
    print(f"collisions in a step: Tenku {rates[0]:,.0f}, SPARTA {rates[1]:,.0f}")
    if abs(rates[0] / rates[1] - 1) > TOLERANCE:
        raise BenchmarkError("the answers do not agree")
    return tenku.rate / peer.rate


if __name__ == "__main__":
    harness.main(benchmark)
