"""The OREX capsule: on its defaults, across its envelope, refined, at incidence, on many ranks."""

import itertools
from collections.abc import Iterator

import numpy as np

from validation import pictures
from validation.harness import CORES, ROOT, Array, Row, Run, Workshop, below, near, table

REFERENCE = table(ROOT / "tests/data/orex/surface.csv")
# The arc length of the nose, a little short of the cone.
NOSE = 0.9
TARGETS = [
    ("stagnation_pressure", "stagnation pressure, Pa", 9434, 0.01),
    ("peak_temperature", "peak temperature, K", 5891, 0.01),
    ("shock_standoff", "stand-off, m", 0.0717, 0.04),
    ("stagnation_heat_flux", "stagnation heating, W/m2", 0.71e6, 0.05),
    ("drag_coefficient", "forebody drag coefficient", 1.222, 0.01),
]


def heating_error(run: Run) -> Array:
    reference = np.interp(run.meridians("s"), REFERENCE["s"], REFERENCE["q"])
    return np.asarray(run.meridians("heat_flux") / reference - 1)


def has_carbuncle(run: Run) -> bool:
    """Whether the heating fails to fall smoothly from the axis, alike on every meridian."""
    heating = run.meridians("heat_flux")[:, run.meridians("s")[0] < NOSE]
    ratios = heating[:, 1:] / heating[:, :-1]
    uneven = np.ptp(heating, axis=0) / heating[0] > 1e-3
    return bool(np.any(ratios >= 1) or np.any(ratios[:, :3] < 0.985) or np.any(uneven))


def accuracy(run: Run) -> Iterator[Row]:
    yield run.converged("status")
    for key, name, reference, tolerance in TARGETS:
        yield near(name, run.result(key), reference, tolerance)
    yield below("heating along the wall, largest error", float(abs(heating_error(run)).max()), 0.07)
    yield Row(f"seconds on {run.summary['ranks']} ranks", f"{run.summary['seconds']['total']:.0f}")


def smoothness(name: str, run: Run) -> Row:
    smooth = not has_carbuncle(run)
    return Row(name, "smooth" if smooth else "marked", "smooth", "", smooth)


def defaults(shop: Workshop) -> Iterator[Row]:
    run = shop.run("orex", "orex", ranks=min(CORES, 16))
    yield from accuracy(run)
    yield smoothness("heating on the nose", run)
    with shop.figure("orex", 3) as (field, heat, history):
        pictures.meridian(field, run, "temperature", "temperature, K", (0, -1))
        heat.plot(REFERENCE["s"], REFERENCE["q"] / 1e6, "k", label="shock-fitted reference")
        heat.plot(run.meridians("s")[0], run.meridians("heat_flux")[0] / 1e6, ".", label="Tenku")
        heat.set(xlabel="distance along the wall, m", ylabel="heat flux, MW/m2", ylim=0)
        heat.legend()
        history.semilogy(run.table("history")["step"], run.table("history")["residual"])
        history.set(xlabel="step", ylabel="residual")
    fits = shop.run("orex-fits", "orex", "gas.properties=curve-fits", "flow.points=[60,51]")
    yield near("curve fits: peak temperature, K", fits.result("peak_temperature"), 5847, 0.01)
    yield near("curve fits: heating, W/m2", fits.result("stagnation_heat_flux"), 0.629e6, 0.05)


def envelope(shop: Workshop) -> Iterator[Row]:
    corners = itertools.product([3000, 7500], [2, 200], [300, 2000])
    keys = ["freestream.velocity", "freestream.pressure", "boundaries.wall.temperature"]
    settings = {"{} m/s, {} Pa, {} K".format(*corner): corner for corner in corners}
    folders = {name: "orex-{}-{}-{}".format(*corner) for name, corner in settings.items()}
    runs = shop.run_all(
        "orex",
        {
            folders[name]: [f"{key}={value}" for key, value in zip(keys, corner, strict=True)]
            for name, corner in settings.items()
        },
    )
    with shop.figure("envelope", 2) as (heat, history):
        for name, folder in folders.items():
            run = runs[folder]
            row = run.converged(name)
            yield Row(name, "carbuncle", "converged", "", False) if has_carbuncle(run) else row
            heating = run.meridians("heat_flux")[0] / run.result("stagnation_heat_flux")
            heat.plot(run.meridians("s")[0], heating, linewidth=1)
            history.semilogy(run.table("history")["residual"], linewidth=1, label=name)
        heat.set(xlabel="distance along the wall, m", ylabel="heat flux over its stagnation value")
        history.set(xlabel="step", ylabel="residual")
        history.legend(fontsize="x-small")


def refined(shop: Workshop) -> Iterator[Row]:
    settings = ["flow.points=[119,101,15]", "flow.cell_reynolds=5"]
    run = shop.run("orex-refined", "orex", *settings, ranks=CORES)
    yield from accuracy(run)
    heating = run.meridians("heat_flux")
    spread = (np.ptp(heating, axis=0) / heating[0]).max()
    yield Row("largest difference in heating between meridians", f"{spread:.2%}")
    # A slow transient dies away with the residual, and a carbuncle does not.
    run = shop.run(
        "orex-refined", "orex", *settings, "run.tolerance=1e-9", ranks=CORES, resume=True
    )
    yield smoothness("heating on the nose, resumed to 1e-9", run)


def incidence(shop: Workshop) -> Iterator[Row]:
    runs = shop.run_all(
        "orex",
        {
            f"orex-incidence-{points}": [
                "freestream.angle_of_attack=10 deg",
                f"flow.points=[60,51,{points}]",
            ]
            for points in (17, 8)
        },
    )
    for name, run in runs.items():
        points = f"{name.rsplit('-')[-1]} points round"
        yield run.converged(points)
        yield near(
            f"{points}, stagnation pressure, Pa", run.result("stagnation_pressure"), 9434, 0.01
        )
        loads = [run.result(f"{load}_coefficient") for load in ("drag", "lift", "pitching_moment")]
        yield Row(f"{points}, CD, CL and Cm", ", ".join(f"{load:.4f}" for load in loads))
    run = runs["orex-incidence-17"]
    with shop.figure("incidence", 2) as (field, heat):
        pictures.meridian(field, run, "pressure", "pressure, Pa", (0, -1))
        for s, heating in zip(run.meridians("s"), run.meridians("heat_flux"), strict=True):
            heat.plot(s, heating / 1e6, linewidth=1)
        heat.set(xlabel="distance along each meridian, m", ylabel="heat flux, MW/m2", ylim=0)


def ranks(shop: Workshop) -> Iterator[Row]:
    """The full grid, through its first regrids."""
    steps = "run.max_steps=720"
    alone = shop.run("ranks-1", "orex", steps)
    yield Row("regrids in 720 steps", str(alone.summary["regrids"]))

    def same(name: str, run: Run) -> Row:
        identical = run.solution() == alone.solution()
        return Row(name, "identical" if identical else "differs", "one rank", "0 bits", identical)

    for count in (2, 3, 7, 64):
        yield same(
            f"/solution on {count} ranks", shop.run(f"ranks-{count}", "orex", steps, ranks=count)
        )
    shop.run("ranks-resumed", "orex", "run.max_steps=530", ranks=3)
    yield same(
        "stopped on 3, resumed on 2", shop.run("ranks-resumed", "orex", steps, ranks=2, resume=True)
    )
