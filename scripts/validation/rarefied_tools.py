"""What the checks of DSMC share: the gas, the oracles and the pictures."""

from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize

from validation.harness import ROOT, Array, Row, Run, table

BOLTZMANN = 1.380649e-23
MASS = 6.63e-26
DIAMETER = 3.66e-10
TEMPERATURE = 300.0
HARD_SPHERES = f"gas={{model: hard-sphere, molecular_mass: {MASS}, diameter: {DIAMETER}}}"
# The most probable speed of the molecules of the stream.
THERMAL_SPEED = float(np.sqrt(2 * BOLTZMANN * TEMPERATURE / MASS))
LOADS = {"Cp": "pressure", "Cf": "shear_stress", "Ch": "heat_flux"}


def density(knudsen: float) -> float:
    """Of hard spheres whose mean free path is `knudsen` metres."""
    return float(MASS / (np.sqrt(2) * np.pi * DIAMETER**2 * knudsen))


def oracle(name: str, knudsen: float) -> dict[str, Array]:
    """The rows of a table that are for one Knudsen number."""
    columns = table(ROOT / "tests/data/rarefied" / f"{name}.csv")
    rows = np.isclose(columns["Kn"], knudsen)
    return {key: values[rows] for key, values in columns.items()}


def coefficients(run: Run, knudsen: float, speed: float) -> dict[str, Array]:
    """The wall loads over the dynamic pressure and, for the heat flux, over the speed too."""
    surface, pressure = run.table("surface"), 0.5 * density(knudsen) * speed**2
    scales = {"Cp": pressure, "Cf": pressure, "Ch": pressure * speed}
    return {name: surface[column] / scales[name] for name, column in LOADS.items()}


def binned(values: Array, bins: int) -> Array:
    return np.asarray(values.reshape(bins, -1).mean(axis=1))


def gap(name: str, ours: Array, theirs: Array, tolerance: float | None) -> Row:
    """The largest difference, as a share of the reference's peak."""
    share = float(np.abs(ours - theirs).max() / np.abs(theirs).max())
    if tolerance is None:
        return Row(name, f"{share:.1%} of the peak")
    return Row(name, f"{share:.1%} of the peak", "0", f"{100 * tolerance:g} %", share <= tolerance)


def relative_error(run: Run, name: str) -> float:
    return abs(run.result(f"{name}_standard_error") / run.result(name))


def health(name: str, run: Run) -> Row:
    """A run must converge, and lose no particle."""
    summary = run.summary
    is_sound = summary["status"] == "converged" and not any("body" in r for r in summary["repairs"])
    computed = f"{summary['status']}, {summary['particle_steps']:.1e} moves"
    return Row(name, computed, "converged", "", is_sound)


def field(axes: Any, run: Run, name: str, label: str, logarithmic: bool = False) -> None:
    """Colour the cells of a two-dimensional run."""
    values, nodes = run.array(f"solution/block_0/{name}"), run.array("grid/block_0/nodes")
    corners = nodes.reshape(-1, 4, 3)[..., :2]
    scale = LogNorm(1e-4 * values.max(), values.max(), clip=True) if logarithmic else Normalize()
    cells = PolyCollection(list(corners), array=values, norm=scale, cmap="inferno")
    cells.set_edgecolor("face")
    axes.add_collection(cells)
    if (run.folder / "surface.csv").exists():
        surface = run.table("surface")
        axes.plot(surface["x"], surface["y"], color="grey", linewidth=1)
    axes.margins(0)
    axes.set(aspect=1, xlabel="x, m", ylabel="y, m")
    axes.figure.colorbar(cells, ax=axes, label=label, location="top")
