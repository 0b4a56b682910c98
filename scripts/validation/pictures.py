"""Drawing a field."""

from collections.abc import Mapping
from typing import Any

import h5py
import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.tri import LinearTriInterpolator, Triangulation

from validation.harness import Array, Run


def meridian(axes: Any, run: Run, name: str, label: str, sides: tuple[int, ...] = (0,)) -> None:
    """Colour a body's first (0) or last (-1) meridian, the last below the axis."""
    values, nodes = run.array(f"solution/block_0/{name}"), run.array("grid/block_0/nodes")
    for k in sides:
        x, radius = nodes[k, ..., 0], np.hypot(nodes[k, ..., 1], nodes[k, ..., 2])
        y = radius if k == 0 else -radius
        mesh = axes.pcolormesh(
            x, y, values[k], vmin=values.min(), vmax=values.max(), cmap="inferno"
        )
        axes.plot(x[0], y[0], color="grey", linewidth=1)
    axes.set(aspect=1, xlabel="x, m", ylabel="y, m")
    axes.figure.colorbar(mesh, ax=axes, label=label)


def planes(run: Run, name: str) -> list[tuple[Array, Array, Array]]:
    """For each block, its nodes' x and y in mm and its cells' values.

    A pipe's are those of the plane through its first hole.
    """
    found = []
    with h5py.File(run.folder / "fields.h5") as file:
        for block in file["solution"]:
            values, nodes = file[f"solution/{block}/{name}"][...], file[f"grid/{block}/nodes"][...]
            if values.shape[0] == 1:
                found.append((1e3 * nodes[0, ..., 0], 1e3 * nodes[0, ..., 1], values[0]))
            else:
                j = int(np.abs(np.arctan2(nodes[-1, :-1, 0, 2], nodes[-1, :-1, 0, 1])).argmin())
                radius = np.hypot(nodes[:, j, :, 1], nodes[:, j, :, 2])
                found.append((1e3 * nodes[:, j, :, 0], 1e3 * radius, values[:, j]))
    return found


def plane(
    axes: Any,
    run: Run,
    name: str,
    label: str,
    window: tuple[float, float, float, float] | None = None,
    scale: tuple[float, float] | None = None,
) -> None:
    """Colour those planes, within a `window` in mm. A `scale` above zero is logarithmic."""
    blocks = planes(run, name)
    low, high = scale or (min(b[2].min() for b in blocks), max(b[2].max() for b in blocks))
    norm = LogNorm(low, high, clip=True) if scale and low > 0 else Normalize(low, high)
    for x, y, values in blocks:
        mesh = axes.pcolormesh(x, y, values, norm=norm, cmap="viridis")
    axes.set(aspect=1, xlabel="x, mm", ylabel="y, mm")
    if window:
        axes.set(xlim=window[:2], ylim=window[2:])
    axes.figure.colorbar(mesh, ax=axes, label=label, aspect=10, pad=0.01)


def streamlines(axes: Any, run: Run) -> None:
    """Of the velocity along x and y, over the window that the axes show."""

    def middles(nodes: Array) -> Array:
        return np.asarray(
            0.25 * (nodes[1:, 1:] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[:-1, :-1])
        )

    blocks = planes(run, "velocity")
    x, y = (np.concatenate([middles(block[n]).ravel() for block in blocks]) for n in (0, 1))
    velocity = np.concatenate([block[2].reshape(-1, 3) for block in blocks])
    limits = axes.get_xlim(), axes.get_ylim()
    xs, ys = (np.linspace(low, high, 400) for low, high in limits)
    cells = Triangulation(x, y)
    u, v = (LinearTriInterpolator(cells, velocity[:, n])(*np.meshgrid(xs, ys)) for n in (0, 1))
    axes.streamplot(xs, ys, u, v, color="white", linewidth=0.4, arrowsize=0.5, density=1.3)
    axes.set(xlim=limits[0], ylim=limits[1])


def point_out(axes: Any, features: Mapping[str, tuple[float, float, float, float]]) -> None:
    """Each feature has its place, and then that of its name."""
    for name, (x, y, at_x, at_y) in features.items():
        box, arrow = {"boxstyle": "round", "fc": "white"}, {"arrowstyle": "->", "color": "red"}
        axes.annotate(name, (x, y), (at_x, at_y), bbox=box, arrowprops=arrow, size=8, ha="center")
