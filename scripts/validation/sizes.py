"""How the cost of reading each kind of file grows with its size, as `tenku check` meets it."""

import gzip
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from validation.harness import Row, RunError, Workshop

AIR = "gas: {model: perfect}\nfreestream: {mach: 3, pressure: 1e4, temperature: 250}\n"
REACTOR = "reactor: {pressure: 1e5, temperature: 1000, end_time: 1e-6, mole_fractions: {S0: 1}}\n"
# Sorting and caches add a little to a cost that is in proportion.
MOST_GROWTH = 15
# A child's peak memory starts from its parent's, so a small process starts the check.
METER = """
import os, sys
_, status, used = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
sys.exit(status != 0)
"""
Writer = Callable[[Path, int], list[str]]


def case_of(folder: Path, text: str) -> list[str]:
    (folder / "case.yaml").write_text(text)
    return [str(folder / "case.yaml")]


def blocks(folder: Path, times: int) -> list[str]:
    """A case file with a row of blocks."""
    text = f"solver: flow\n{AIR}boundaries: {{far: {{type: freestream}}}}\n"
    text += "geometry:\n  shape: blocks\n  blocks:\n"
    count = 1000 * times
    for n in range(count):
        faces = ["jmin", "jmax", *["imin"] * (n == 0), *["imax"] * (n == count - 1)]
        corners = [[n, 0], [n + 1, 0], [n, 1], [n + 1, 1]]
        block = {"points": [3, 3], "corners": corners, "faces": dict.fromkeys(faces, "far")}
        text += f"    - {json.dumps(block)}\n"
    return case_of(folder, text)


def plot3d(count: int, side: int, is_text: bool) -> Writer:
    """A row of cubes, gzipped if it is text."""

    def write(folder: Path, times: int) -> list[str]:
        z, y, x = np.meshgrid(*[np.linspace(0, 1, side)] * 3, indexing="ij")
        header = np.array([count * times, *[side] * (3 * count * times)], "<i4")
        points = np.array([[x + n, y, z] for n in range(count * times)], "<f8").ravel()
        if is_text:
            words = [*map(str, header.tolist()), *map(str, points.tolist())]
            (folder / "grid").write_bytes(gzip.compress("\n".join(words).encode(), 1))
        else:
            (folder / "grid").write_bytes(header.tobytes() + points.tobytes())
        faces = [{"face": axis + end} for axis in "ijk" for end in ("min", "max")]
        geometry = json.dumps({"shape": "plot3d", "file": "grid", "faces": {"far": faces}})
        rest = f"boundaries: {{far: {{type: freestream}}}}\ngeometry: {geometry}\n"
        return case_of(folder, f"solver: flow\n{AIR}{rest}")

    return write


def isomers(times: int) -> tuple[list[str], list[str]]:
    """Species, and twenty reactions for each."""
    names = [f"S{n}" for n in range(150 * times)]
    pairs = [(n, (n + step) % len(names)) for n in range(len(names)) for step in range(1, 21)]
    return names, [f"S{a} <=> S{b}" for a, b in pairs]


def mechanism(folder: Path, lines: list[str]) -> list[str]:
    (folder / "mechanism").write_text("\n".join(lines))
    gas = "gas: {model: reacting, mechanism: ./mechanism}\n"
    return case_of(folder, f"solver: reactor\n{gas}{REACTOR}")


def chemkin(folder: Path, times: int) -> list[str]:
    names, equations = isomers(times)
    lines = ["ELEMENTS N END", "SPECIES", *names, "END", "THERMO"]
    fits = [f"{value:15.8E}" for value in [3.5, 0, 0, 0, 0, -1e3, 3] * 2]
    for name in names:
        lines.append(f"{name:24}{'N   2':20}G{200:10.1f}{6000:10.1f}{1000:8.1f}{1:7}")
        lines += [f"{''.join(fits[5 * n : 5 * n + 5]):79}{n + 2}" for n in range(3)]
    lines += ["END", "REACTIONS", *(f"{equation} 1.0E6 0 1000" for equation in equations), "END"]
    return mechanism(folder, lines)


def cantera(folder: Path, times: int) -> list[str]:
    names, equations = isomers(times)
    fit = "{model: NASA7, temperature-ranges: [200, 6000], data: [[3.5, 0, 0, 0, 0, -1e3, 3]]}"
    lines = ["phases:", "- {name: gas, thermo: ideal-gas, kinetics: gas}", "species:"]
    lines += [f"- {{name: {name}, composition: {{N: 2}}, thermo: {fit}}}" for name in names]
    rate = "rate-constant: {A: 1e6, b: 0, Ea: 1000}"
    lines += ["reactions:", *(f"- {{equation: {equation}, {rate}}}" for equation in equations)]
    return mechanism(folder, lines)


def contour(folder: Path, times: int) -> list[str]:
    x = np.linspace(-30, 300, 5000 * times)
    rows = np.column_stack([x, 20 + 0.3 * (np.hypot(x, 10) - 10)])
    np.savetxt(folder / "wall.csv", rows, "%.9f", ",", header="x (mm),r (mm)")
    return ["nozzle", f"--set=geometry={{shape: contour-nozzle, file: '{folder}/wall.csv'}}"]


def profile(folder: Path, times: int) -> list[str]:
    rows = [f"{r:.9f},3000,0,1000,900,0.004" for r in np.linspace(0, 0.1, 5000 * times)]
    (folder / "exit.csv").write_text("\n".join(["r,u,v,p,T,rho", *rows]))
    faces = {"xmin": {"type": "nozzle-exit", "file": "exit.csv"}, "ymin": {"type": "axis"}}
    faces |= {name: {"type": "outflow"} for name in ("xmax", "ymax")}
    box = "geometry: {shape: box, size: [1, 0.1], axisymmetric: true}\nflow: {points: [5, 5]}\n"
    return case_of(folder, f"solver: flow\n{AIR}{box}boundaries: {json.dumps(faces)}\n")


def stl(folder: Path, times: int) -> list[str]:
    """A ring, in text."""
    count = round(70 * times**0.5)
    u, v = np.meshgrid(*[np.arange(count) * 2 * np.pi / count] * 2)
    a = np.stack([np.sin(v), (3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u)], -1)
    b, c, d = (np.roll(a, shift, (0, 1)) for shift in [(0, 1), (1, 1), (1, 0)])
    triangles = np.stack([a, b, c, a, c, d], -2).reshape(-1, 9)
    facet = "facet\nouter loop\n" + "vertex %.7e %.7e %.7e\n" * 3 + "endloop\nendfacet"
    np.savetxt(folder / "ring.stl", triangles, facet, header="solid", comments="")
    geometry = "geometry: {shape: stl, file: ring.stl}\n"
    stream = "freestream: {velocity: 7000, number_density: 1e17, temperature: 200}\n"
    wall = "boundaries: {wall: {type: wall, temperature: 300}}\n"
    return case_of(folder, f"solver: dsmc\ngas: {{model: air}}\n{stream}{geometry}{wall}")


def cost(arguments: list[str]) -> tuple[float, float]:
    """The seconds of CPU time and the peak megabytes of a check."""
    command = [os.environ["TENKU"], "check", *arguments]
    done = subprocess.run(
        [sys.executable, "-Sc", METER, *command], capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise RunError(f"{' '.join(command)} failed:\n{done.stderr[-1500:]}")
    seconds, kilobytes = map(float, done.stdout.splitlines()[-1].split())
    return seconds, kilobytes / 1024


def tenfold(shop: Workshop) -> Iterator[Row]:
    writers: dict[str, Writer] = {
        "case, 1000 blocks": blocks,
        "binary Plot3D, 110 000 points": plot3d(1, 48, is_text=False),
        "gzipped text Plot3D, 100 blocks": plot3d(100, 9, is_text=True),
        "CHEMKIN, 3000 reactions": chemkin,
        "Cantera, 3000 reactions": cantera,
        "contour, 5000 rows": contour,
        "exit profile, 5000 rows": profile,
        "text STL, 10 000 triangles": stl,
    }
    folder = (shop.out / "sizes").resolve()
    folder.mkdir(parents=True, exist_ok=True)
    for name, write in writers.items():
        usual, large = (cost(write(folder, times)) for times in (1, 10))
        for what, before, after in zip(("s", "MB"), usual, large, strict=True):
            growth = after / before
            computed = f"{before:.3g} to {after:.3g} (x {growth:.1f})"
            yield Row(
                f"{name}, {what}", computed, "x 10", f"x {MOST_GROWTH}", growth <= MOST_GROWTH
            )
