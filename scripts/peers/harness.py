"""Running two codes in turn on one core, and printing how they compare."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REPEATS = 3
CASES = Path(__file__).parent / "cases"


class BenchmarkError(Exception):
    """The benchmark cannot give a fair ratio."""


@dataclass(frozen=True)
class Process:
    """A finished program: its lines, each with the wall time it arrived at, and its memory."""

    lines: list[tuple[float, str]]
    peak_bytes: int


@dataclass(frozen=True)
class Timing:
    """One timed run, in work per wall second."""

    rate: float
    peak_bytes: int


def execute(
    command: Sequence[str], folder: Path, environment: Mapping[str, str] | None = None
) -> Process:
    """Run a program to its end in `folder`."""
    # A direct child would inherit this interpreter's peak memory, so GNU time measures it.
    memory = folder / "peak_kib"
    with subprocess.Popen(
        ["time", "--format=%M", f"--output={memory}", *command],
        cwd=folder,
        env={**os.environ, "PWD": str(folder), **(environment or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as child:
        lines = [(time.monotonic(), line) for line in child.stdout or ()]
    if child.returncode != 0:
        tail = "".join(line for _, line in lines[-20:])
        raise BenchmarkError(f"{command[0]} exited with status {child.returncode}:\n{tail}")
    return Process(lines, 1024 * int(memory.read_text()))


def tenku(case: str | Path, out: Path, *settings: str) -> tuple[Any, Process]:
    """Run a case into a fresh folder, and return its summary too."""
    command = [os.environ["TENKU"], "run", str(case), "--out", str(out), "--overwrite"]
    process = execute([*command, *(f"--set={setting}" for setting in settings)], out.parent)
    return json.loads((out / "summary.json").read_text()), process


def peer_program(variable: str, what: str) -> str:
    """The program that an environment variable names. Without one there is no ratio."""
    if not (name := os.environ.get(variable)):
        print(f"{variable} is not set, so there is no ratio: set it to the path of {what}.")
        sys.exit(0)
    if not (found := shutil.which(name)):
        raise BenchmarkError(f"{variable} is {name}, which is not a program")
    return str(Path(found).absolute())


def require_close(name: str, ours: float, theirs: float, tolerance: float) -> None:
    print(f"{name}: {ours:.5g} against {theirs:.5g} (limit {tolerance:.0%})")
    if not abs(ours / theirs - 1) <= tolerance:
        raise BenchmarkError("the answers do not agree")


def race(codes: Mapping[str, Callable[[], Timing]], unit: str) -> list[Timing]:
    """Run the codes in turn, and return the median rate and the largest memory of each."""
    width = max(map(len, codes))
    runs: dict[str, list[Timing]] = {name: [] for name in codes}
    for repeat in range(1, REPEATS + 1):
        for name, run in codes.items():
            timing = run()
            runs[name].append(timing)
            print(f"run {repeat}   {name:{width}} {timing.rate:12,.0f} {unit}", flush=True)
    medians = []
    for name, timings in runs.items():
        rate = statistics.median(timing.rate for timing in timings)
        print(f"median  {name:{width}} {rate:12,.0f} {unit}")
        medians.append(Timing(rate, max(timing.peak_bytes for timing in timings)))
    return medians


def main(benchmark: Callable[[Path], float | None]) -> None:
    """Run a benchmark on one core in a scratch folder, and print any ratio that it returns."""
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    try:
        with tempfile.TemporaryDirectory(prefix="tenku-bench-") as scratch:
            ratio = benchmark(Path(scratch))
    except (BenchmarkError, OSError) as error:
        sys.exit(f"error: {error}")
    if ratio is not None:
        print(f"ratio {ratio:.2f}")
