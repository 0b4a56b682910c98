"""Equilibrium rocket cases against NASA CEA, and the time of the whole chain.

A case is the chamber, the throat and one exit. Tenku's time is that of its whole process, which
also finds two frozen expansions for each case and writes its table and report. CEA's is that of its
calls from Python, with the solver already built, for the shifting expansion alone.
"""

import csv
import importlib
import json
import os
import statistics
import time
from functools import partial
from pathlib import Path

import numpy as np

from peers import clock, harness
from peers.harness import BenchmarkError, Timing

AREA_RATIO = 40.0
# In the order of the loops round CEA.
SWEPT = "chamber_pressure", "mixture_ratio"
PRESSURES = np.linspace(1e6, 20e6, 40).tolist()
# Tenku's name, CEA's name and temperature, and the mixture ratios. Each takes CEA a second or two.
FUELS = [
    ("LH2", "H2(L)", 20.27, np.linspace(3.0, 8.0, 200).tolist()),
    ("CH4", "CH4(L)", 111.643, np.linspace(2.0, 4.5, 25).tolist()),
]
# Of the specific impulse, in s.
TOLERANCE = 0.05


def run_tenku(out: Path, case: str, *settings: str) -> tuple[float, int]:
    """The processor time of the process, and its memory."""
    command = [os.environ["TENKU"], "run", case, "--out", str(out), "--overwrite"]
    started = clock.ended_programs()
    process = harness.execute(command + [f"--set={key}" for key in settings], out.parent)
    return clock.ended_programs() - started, process.peak_bytes


def sweep_tenku(out: Path, fuel: str, ratios: list[float]) -> Timing:
    sweep = f"{{nozzle.mixture_ratio: {ratios}, nozzle.chamber_pressure: {PRESSURES}}}"
    settings = f"nozzle.fuel={fuel}", f"geometry.area_ratio={AREA_RATIO}", f"nozzle.sweep={sweep}"
    seconds, memory = run_tenku(out, "nozzle-sweep", *settings)
    return Timing(len(ratios) * len(PRESSURES) / seconds, memory)


def sweep_peer(fuel: str, temperature: float, ratios: list[float], impulses: list[float]) -> Timing:
    try:
        # The package's type stubs do not parse, so mypy must not follow this import.
        cea = importlib.import_module("cea")
    except ImportError as error:
        raise BenchmarkError("the package `cea` needs Python 3.11 or newer") from error
    names = [fuel, "O2(L)"]
    reactants = cea.Mixture(names)
    solver = cea.RocketSolver(cea.Mixture(names, products_from_reactants=True), reactants=reactants)
    solution = cea.RocketSolution(solver)
    weights = [np.array([1.0, ratio]) / (1 + ratio) for ratio in ratios]
    temperatures = np.array([temperature, 90.17])
    enthalpies = [reactants.calc_property(cea.ENTHALPY, w, temperatures) / cea.R for w in weights]
    impulses.clear()
    started = time.process_time()
    for pressure in PRESSURES:
        for weight, enthalpy in zip(weights, enthalpies, strict=True):
            solver.solve(solution, weight, pressure / 1e5, supar=[AREA_RATIO], hc=enthalpy)
            impulses.append(solution.Isp_vacuum[-1] / 9.80665)
    return Timing(len(impulses) / (time.process_time() - started), 0)


def benchmark(scratch: Path) -> float:
    out, speeds = scratch / "tenku", []
    for fuel, peer_fuel, temperature, ratios in FUELS:
        print(
            f"LOX/{fuel}: {len(ratios) * len(PRESSURES)} cases, one core, processor time",
            flush=True,
        )
        theirs: list[float] = []
        codes = {
            "Tenku": partial(sweep_tenku, out, fuel, ratios),
            "NASA CEA": partial(sweep_peer, peer_fuel, temperature, ratios, theirs),
        }
        tenku, peer = harness.race(codes, "cases/s")
        rows = list(csv.DictReader((out / "sweep.csv").read_text().splitlines()))
        rows.sort(key=lambda row: [float(row[f"nozzle.{key}"]) for key in SWEPT])
        gap = np.abs(np.array([float(row["isp_ode"] or "nan") for row in rows]) - theirs).max()
        speeds.append(tenku.rate / peer.rate)
        solving = json.loads((out / "summary.json").read_text())["seconds"]
        alone = speeds[-1] * solving["total"] / solving["stepping"]
        print(f"Tenku is {speeds[-1]:.2f} times as fast, or {alone:.2f} without input and output")
        print(f"Isp differs by at most {gap:.4f} s")
        if not gap <= TOLERANCE:
            raise BenchmarkError("the answers do not agree")

    seconds = statistics.median(run_tenku(out, "nozzle")[0] for _ in range(harness.REPEATS))
    steps = json.loads((out / "summary.json").read_text())["steps"]
    print(
        f"the whole hydrogen chain, 81 radial points, {steps} steps, with output: {seconds:.2f} s"
    )
    return min(speeds)


if __name__ == "__main__":
    harness.main(benchmark)
