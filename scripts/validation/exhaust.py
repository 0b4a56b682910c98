"""A nozzle's stream, carried on by the flow solver."""

import json
from collections.abc import Callable, Iterator

import numpy as np

from validation import pictures
from validation.harness import Row, Workshop, near

POINTS = (241, 81)


def marching(shop: Workshop) -> Iterator[Row]:
    """The supersonic part of the 4 kN cone, from the start line of the march to the lip."""
    nozzle = shop.run("exhaust-tdk", "nozzle", "nozzle.last_stage=tdk", "nozzle.cstar_efficiency=1")
    wall, start = nozzle.table("wall_contour"), nozzle.result("start_line_x")
    spread = np.expm1(3 * np.linspace(0, 1, POINTS[0])) / np.expm1(3)
    x = start + (wall["x"][-1] - start) * spread
    radius = np.interp(x, wall["x"], wall["radius"])
    radius[0] = nozzle.table("start_line")["radius"][-1]
    y = np.outer(np.linspace(0, 1, POINTS[1]), radius)
    coordinates = np.concatenate([np.tile(x, POINTS[1]), y.ravel()])
    grid = shop.out / "exhaust.xyz"
    np.savetxt(grid, coordinates, header="1\n{} {}".format(*POINTS), comments="")
    faces = {"start": "imin", "lip": "imax", "middle": "jmin", "wall": "jmax"}
    case = {
        "solver": "flow",
        "gas": {"model": "reacting", "mechanism": "h2o2_tdk1984"},
        "geometry": {
            "shape": "plot3d",
            "file": grid.name,
            "scale": 1,
            "axisymmetric": True,
            "faces": {name: [{"face": face}] for name, face in faces.items()},
        },
        "boundaries": {
            "start": {"type": "nozzle-exit", "file": "exhaust-tdk/start_line.csv"},
            "lip": {"type": "outflow"},
            "middle": {"type": "axis"},
            "wall": {"type": "inviscid-wall"},
        },
        "run": {"tolerance": 1e-6},
    }
    (shop.out / "exhaust.yaml").write_text(json.dumps(case, indent=1))
    flow = shop.run("exhaust-flow", str(shop.out / "exhaust.yaml"))
    yield Row("flow solver", f"{flow.summary['status']} in {flow.summary['steps']} steps")
    yield near("mass flow, kg/s", flow.result("mass_flow"), nozzle.result("mass_flow"), 0.003)
    yield near("thrust, N", flow.result("outflow_thrust"), nozzle.result("thrust"), 0.003)
    with shop.strips("exhaust-flow", 1, 3.4) as axes:
        pictures.plane(axes, flow, "mach", "Mach number")


def hand_off(shop: Workshop) -> Iterator[Row]:
    """A thruster's exit plane, into a three-dimensional duct."""
    settings = ["geometry.throat_radius=1 mm", "nozzle.chamber_pressure=0.5 MPa"]
    nozzle = shop.run("exhaust-thruster", "nozzle", *settings)
    plane = f"boundaries.xmin.file='{nozzle.folder / 'exit_plane.csv'}'"
    flow = shop.run("exhaust-duct", "exhaust-duct", plane)
    yield Row("flow solver", f"{flow.summary['status']} in {flow.summary['steps']} steps")
    yield near("mass flow, kg/s", flow.result("mass_flow"), nozzle.result("mass_flow"), 0.005)
    yield near("thrust, N", flow.result("inflow_thrust"), nozzle.result("thrust"), 0.005)
    nodes, mach = flow.array("grid/block_0/nodes"), flow.array("solution/block_0/mach")
    with shop.strips("exhaust-duct", 1, 2.6) as axes:
        k = len(mach) // 2
        mesh = axes.pcolormesh(1e3 * nodes[k, ..., 0], 1e3 * nodes[k, ..., 1], mach[k])
        axes.set(aspect=1, xlabel="x, mm", ylabel="y, mm")
        axes.figure.colorbar(mesh, ax=axes, label="Mach number")


CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {
    "exhaust-march": marching,
    "exhaust-duct": hand_off,
}
