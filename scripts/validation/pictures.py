"""Drawing a field."""

from typing import Any

import numpy as np

from validation.harness import Run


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
