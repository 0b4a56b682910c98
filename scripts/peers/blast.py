"""A viscous blast wave in a periodic cube, against Athena++ on its uniform Cartesian grid.

ATHENA names the program, configured for the blast problem with the HLLC flux. Tenku takes its own
steps to the time that 40 of the peer's reach. Set-up and output are not timed.
"""

import re
from pathlib import Path

import numpy as np

from peers import harness
from peers.harness import CASES, BenchmarkError, Timing
from peers.openfoam import Array

SIDE = 64
STEPS = 40
MESH = "".join(
    f"nx{n} = {SIDE}\nx{n}min = -0.5\nx{n}max = 0.5\nix{n}_bc = periodic\nox{n}_bc = periodic\n"
    for n in (1, 2, 3)
)
INPUT = f"""\
<job>
problem_id = blast
<output1>
file_type = hst
dcycle = {STEPS}
<time>
integrator = vl2
xorder = 2
cfl_number = 0.3
nlim = {STEPS}
tlim = 1
<mesh>
{MESH}<hydro>
gamma = 1.4
<problem>
pamb = 0.1
prat = 100
radius = 0.1
nu_iso = 1e-4
kappa_iso = 1e-4
"""


def last_totals(folder: Path) -> Array:
    """The time, the step, and the sums of the conserved variables and of the kinetic energies."""
    return np.asarray(np.loadtxt(folder / "blast.hst")[-1])


def run_peer(program: str, folder: Path) -> Timing:
    process = harness.execute([program, "-i", "input"], folder)
    log = "".join(line for _, line in process.lines)
    if not (rate := re.search(r"zone-cycles/cpu_second = (\S+)", log)):
        raise BenchmarkError(f"Athena++ printed no rate:\n{log[-800:]}")
    return Timing(float(rate[1]), process.peak_bytes)


def benchmark(scratch: Path) -> float:
    program, summaries = harness.peer_program("ATHENA", "an executable of Athena++"), []
    print(f"Blast wave: {SIDE**3:,} cells, {STEPS} steps of the peer, one core", flush=True)
    (scratch / "input").write_text(INPUT)

    def run_tenku() -> Timing:
        end = f"run.end_time={last_totals(scratch)[0]}"
        summary, process = harness.tenku(CASES / "blast.yaml", scratch / "tenku", end)
        summaries.append(summary)
        # Any steps beyond the peer's are not counted as work.
        work = SIDE**3 * min(STEPS, summary["steps"])
        return Timing(work / summary["seconds"]["stepping"], process.peak_bytes)

    codes = {"Athena++": lambda: run_peer(program, scratch), "Tenku": run_tenku}
    peer, tenku = harness.race(codes, "cell-steps/s")
    print(f"Tenku took {summaries[-1]['steps']} steps, with {summaries[-1]['simd']}")
    theirs, ours = last_totals(scratch), summaries[-1]["results"]
    harness.require_close("total energy", ours["total_energy"], theirs[9], 0.01)
    harness.require_close("kinetic energy", ours["kinetic_energy"], theirs[6:9].sum(), 0.05)
    return tenku.rate / peer.rate


if __name__ == "__main__":
    harness.main(benchmark)
