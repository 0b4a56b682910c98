"""Navier-Stokes with and without slip, beside DSMC."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from validation import rarefied_tools as tools
from validation.harness import Array, Row, Run, Workshop, below, near

WALLS = {"slip": "kinetic", "no slip": "none"}
# Shimada, Wada and Koura's table 1: DSMC, then as in WALLS.
PUBLISHED = {0.1: (1.539, 1.540, 1.555), 0.01: (1.325, 1.296, 1.289)}
STYLES = {"DSMC": "k.", "slip": "-", "no slip": "--"}


def three_ways(shop: Workshop, case: str, *settings: str) -> dict[str, Run]:
    runs = {"DSMC": shop.run(f"dsmc-{case}", case)}
    for name, wall in WALLS.items():
        runs[name] = shop.run(f"{case}-{wall}", case, "solver=flow", f"flow.slip={wall}", *settings)
    return runs


def distance(x: dict[str, Array], y: dict[str, Array], name: str) -> float:
    """The mean difference from DSMC at its points, over its peak."""
    ours = np.interp(x["DSMC"], x[name], y[name])
    return float(np.abs(ours - y["DSMC"]).mean() / np.abs(y["DSMC"]).max())


def closer(what: str, slip: float, no_slip: float, is_required: bool) -> Row:
    row = (f"{what}, slip and no slip from DSMC", f"{slip:.1%} and {no_slip:.1%}")
    return Row(*row, "slip closer", "", slip < no_slip) if is_required else Row(*row)


def cylinder(knudsen: float, shop: Workshop) -> Iterator[Row]:
    case = "cylinder" if knudsen == 0.1 else f"cylinder-kn{knudsen}"
    runs = three_ways(shop, case, "flow.points=[181,181]")
    drags = {name: run.result("drag_coefficient") for name, run in runs.items()}
    yield Row("drag coefficient, DSMC", f"{drags['DSMC']:.4f}", str(PUBLISHED[knudsen][0]))
    for name, published in zip(WALLS, PUBLISHED[knudsen][1:], strict=True):
        yield runs[name].converged(name)
        yield near(f"drag coefficient, {name}", drags[name], published, 0.05)
        least = min(runs[name].table("surface")[key].min() for key in ("pressure", "heat_flux"))
        yield Row(f"least wall pressure or heating, {name}", f"{least:.2g}", "", ">= 0", least >= 0)
    slip, no_slip = (abs(drags[name] / drags["DSMC"] - 1) for name in WALLS)
    yield closer("drag", slip, no_slip, knudsen == 0.1)

    angles = {name: np.degrees(2 * run.table("surface")["s"]) for name, run in runs.items()}
    loads = {
        n: tools.coefficients(run, knudsen, 10 * tools.THERMAL_SPEED) for n, run in runs.items()
    }
    with shop.figure(f"{case}-three-ways", 3, 3.4) as panels:
        for axes, key in zip(panels, tools.LOADS, strict=True):
            values = {name: load[key] for name, load in loads.items()}
            slip, no_slip = (distance(angles, values, name) for name in WALLS)
            yield closer(key, slip, no_slip, (key, knudsen) == ("Cf", 0.1))
            for name, style in STYLES.items():
                label = f"{name}, drag {drags[name]:.3f}"
                axes.plot(angles[name], values[name], style, markersize=3, label=label)
            axes.set(xlabel="degrees from the nose", ylabel=key)
        panels[0].legend(title=f"Kn = {knudsen}")


def plate(reynolds: int, shop: Workshop) -> Iterator[Row]:
    runs = three_ways(shop, f"plate-re{reynolds}")
    drags = {name: run.result("drag") for name, run in runs.items()}
    lines = {name: run.table("line_middle") for name, run in runs.items()}
    heights = {name: line["y"] for name, line in lines.items()}
    for name in WALLS:
        yield runs[name].converged(name)
    slip, no_slip = (abs(drags[name] / drags["DSMC"] - 1) for name in WALLS)
    yield closer("drag", slip, no_slip, reynolds == 100)
    with shop.figure(f"plate-re{reynolds}-three-ways", 3, 3.4) as panels:
        for axes, key in zip(panels, ("velocity_x", "temperature", "density"), strict=True):
            values = {name: line[key] for name, line in lines.items()}
            slip, no_slip = (distance(heights, values, name) for name in WALLS)
            yield closer(f"{key} at x = L/2", slip, no_slip, reynolds == 100)
            if reynolds > 100:
                # What DSMC may be from its oracle, but in the mean: the shocks differ in thickness.
                limit = 0.02 if key == "velocity_x" else 0.05
                yield below(f"{key}, the larger of those", max(slip, no_slip), limit)
                ours = np.interp(heights["DSMC"], heights["slip"], values["slip"])
                yield tools.gap(f"{key}, the worst point with slip", ours, values["DSMC"], None)
            for name, style in STYLES.items():
                axes.plot(values[name], heights[name], style, markersize=3, label=name)
            axes.ticklabel_format(axis="x", scilimits=(-2, 4))
            axes.set(
                xlabel=f"{key}, SI", ylabel="y / L", ylim=(0, 0.6 if reynolds == 100 else 0.15)
            )
        panels[0].legend(title=f"Re = {reynolds}")


CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {
    "slip-cylinder": partial(cylinder, 0.1),
    "slip-cylinder-kn0.01": partial(cylinder, 0.01),
    "slip-plate-re100": partial(plate, 100),
    "slip-plate-re10000": partial(plate, 10000),
}
