"""Each hot kernel's share and rate beside this machine's limits, and the cost of ten times the size."""

import statistics
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from peers import duct, harness

# For each phase, the operations and the bytes of one step of a cell or a particle. They are rough
# estimates from the source. A fused multiply-add is two operations. The bytes are those of the
# arrays that a phase must read and write; none are counted where it works in the cache.
Counts = dict[str, tuple[int, int]]
WORK: dict[str, tuple[Sequence[str], Counts]] = {
    "vortex": ([], {"flux": (2750, 670), "viscous": (270, 340), "other": (160, 560)}),
    "duct": ([], {"chemistry": (13_000, 0), "flux": (4400, 0), "other": (3900, 0)}),
    "orex": (["run.max_steps=400"], {"sweeps": (1400, 1500), "flux": (1450, 280)}),
    "combustor": (["run.max_steps=30"], {"sweeps": (2200, 2100), "flux": (3500, 570)}),
    "box": (
        [],
        {"sorting": (0, 130), "collisions": (25, 0), "motion": (45, 0), "sampling": (15, 48)},
    ),
}
# About ten times the cells, and ten times the particles. Both sizes take the same steps, since the
# first one pays for the memory.
STEPS = "run.max_steps=25"
TENFOLD = {
    "vortex": ["flow.points=[130,130,131]", "flow.time_step=2e-8"],
    "box": [
        "geometry.size=[0.8 mm,1 mm,1.25 mm]",
        "dsmc.cells=[16,20,25]",
        "dsmc.particles=10000000",
    ],
}


def quickest(work: Callable[[], object]) -> float:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(seconds() for _ in range(7))


def limits() -> tuple[float, float]:
    """Operations a nanosecond in a large product of matrices, and bytes in a sum of long arrays."""
    matrix, (a, b, c) = np.ones((2000, 2000)), np.ones((3, 30_000_000))
    product, total = quickest(lambda: matrix @ matrix), quickest(lambda: np.add(b, c, out=a))
    return 2e-9 * len(matrix) ** 3 / product, 3e-9 * a.nbytes / total


def phases(case: str, out: Path, settings: Sequence[str]) -> dict[str, float]:
    """The nanoseconds of one step of a cell or a particle, by phase and in all."""
    path = out.parent / "duct.yaml" if case == "duct" else case
    summary, _ = harness.tenku(path, out, *settings)
    work = summary.get("particle_steps") or summary["cells"] * summary["steps"]
    seconds = {**summary["seconds"]["phases"], "all": summary["seconds"]["stepping"]}
    return {name: 1e9 * value / work for name, value in seconds.items()}


def benchmark(scratch: Path) -> None:
    duct.write_case(scratch)
    out, (peak, bandwidth) = scratch / "tenku", limits()
    print(f"one core: {peak:.1f} GFLOP/s, {bandwidth:.1f} GB/s")
    print("case      phase           ns  share  GFLOP/s  of peak     GB/s  of peak")
    for case, (settings, counts) in WORK.items():
        times = min((phases(case, out, settings) for _ in range(2)), key=lambda run: run["all"])
        for phase, (operations, moved) in counts.items():
            ns = times[phase]
            rates = [(operations / ns, peak), (moved / ns, bandwidth)]
            cells = (
                f"{rate:8.1f} {rate / limit:8.0%}" if rate else " " * 17 for rate, limit in rates
            )
            print(f"{case:9} {phase:10} {ns:7.1f} {ns / times['all']:6.0%}", *cells, flush=True)
    for case, larger in TENFOLD.items():
        runs = [
            [phases(case, out, it)["all"] for it in ([STEPS], [STEPS, *larger])]
            for _ in range(harness.REPEATS)
        ]
        small, large = map(statistics.median, zip(*runs, strict=True))
        print(
            f"{case}: {small:.1f} ns, and {large:.1f} at ten times the size ({large / small - 1:+.0%})"
        )


if __name__ == "__main__":
    harness.main(benchmark)
