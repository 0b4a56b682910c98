"""Premixed flows that ignite, and every gas with every scheme."""

from collections.abc import Callable, Iterator

import numpy as np

from validation import pictures
from validation.harness import Array, Row, Run, Workshop, below, near
from validation.kinetics import oracle

# In the order in which they ignite behind the ramp's shock.
PUBLISHED = ["rogers_chinitz", "oran1982_unverified", "westbrook1982", "evans_schexnayder"]
INVISCID = ["boundaries.wall={type: inviscid-wall}", "flow.turbulence=none"]


def crossing(places: Array, values: Array, level: float) -> float:
    """Where the values first rise through a level."""
    after = int(np.argmax(values >= level))
    pair = slice(after - 1, after + 1)
    return float(np.interp(level, values[pair], places[pair])) if after else float("nan")


def against_exact_duct(name: str, mechanism: str, run: Run) -> Iterator[Row]:
    """The exact duct is tabulated, so its row that is nearest to a rise of 400 K sets the level."""
    rows = [row for row in oracle("duct_profile") if row["mechanism"] == mechanism]
    x, exact = (np.array([float(row[key]) for row in rows]) for key in ("x_m", "T_K"))
    line, row = run.table("line_centre"), int(np.abs(exact - exact[0] - 400).argmin())
    yield run.converged(name)
    ignition = crossing(line["x"], line["temperature"], exact[row])
    yield near(f"{name}, ignition, m", ignition, x[row], 0.02 if "rogers" in mechanism else 0.01)
    late = np.interp(0.118, line["x"], line["temperature"]) - np.interp(0.118, x, exact)
    yield Row(f"{name}, error at 118 mm, K", f"{late:+.1f}")


def duct(shop: Workshop) -> Iterator[Row]:
    for mechanism in [*PUBLISHED, "jachimowski1988"]:
        run = shop.run(f"duct-{mechanism}", "duct", f"gas.mechanism={mechanism}")
        yield from against_exact_duct(mechanism, mechanism, run)


def schemes(shop: Workshop) -> Iterator[Row]:
    """The duct with the capsule's scheme, and the capsule with the combustor's."""
    run = shop.run("duct-roe", "duct", "flow.flux=roe", "flow.integrator=lu-adi")
    yield from against_exact_duct("duct with Roe and LU-ADI", "westbrook1982", run)
    usual = shop.run("orex", "orex")
    others = {
        "Harten-Yee and IAF": ["flow.flux=harten-yee", "flow.integrator=diagonal-iaf"],
        "line-implicit": ["flow.points=[60,51]", "flow.integrator=line-implicit"],
    }
    for name, settings in others.items():
        other = shop.run(f"orex-{name.split()[0].lower()}", "orex", *settings)
        yield other.converged(f"OREX, {name}")
        for key in ("stagnation_pressure", "stagnation_heat_flux", "shock_standoff", "drag"):
            yield near(f"OREX, {name}, {key}", other.result(key), usual.result(key), 0.01)


def shock_angle(run: Run, level: float) -> float:
    """Of the line through the places, column by column, where the pressure passes a level."""
    x, y, pressure = pictures.planes(run, "pressure")[0]
    x, y = 0.5 * (x[0, 1:] + x[0, :-1]), 0.25 * (y[1:, 1:] + y[1:, :-1] + y[:-1, 1:] + y[:-1, :-1])
    columns = np.flatnonzero(x > 40)
    heights = [crossing(y[::-1, i], pressure[::-1, i], level) for i in columns]
    return float(np.degrees(np.arctan(np.polyfit(x[columns], heights, 1)[0])))


def ignition_lengths(shop: Workshop, name: str, *settings: str) -> dict[str, tuple[Run, float]]:
    """Each mechanism's inviscid run, and how far along the ramp it has heated by 400 K."""
    (shock,) = oracle("ramp_frozen_shock")
    cases = {f"{name}-{m}": [*INVISCID, f"gas.mechanism={m}", *settings] for m in PUBLISHED}
    found = {}
    for mechanism, run in zip(PUBLISHED, shop.run_all("ramp", cases).values(), strict=True):
        line = run.table("line_near-wall")
        along = np.hypot(line["x"] - line["x"][0], line["y"] - line["y"][0])
        found[mechanism] = run, crossing(along, line["temperature"], float(shock["T2_K"]) + 400)
    return found


def ramp(shop: Workshop) -> Iterator[Row]:
    (shock,) = oracle("ramp_frozen_shock")
    frozen = shop.run("ramp-frozen", "ramp", *INVISCID, "gas.chemistry=frozen")
    angle = shock_angle(frozen, 0.5 * (float(shock["p1_Pa"]) + float(shock["p2_Pa"])))
    yield Row("frozen shock angle, degrees", f"{angle:.3f}", shock["beta_deg"])
    yield below("its error", abs(angle - float(shock["beta_deg"])), 0.2)

    exact = {row["mechanism"].removesuffix("_phi1"): row for row in oracle("ramp_induction")}
    reference = ", ".join(f"{1e3 * float(exact[m]['L_plus400K_m']):.1f}" for m in PUBLISHED)
    fine = ignition_lengths(shop, "ramp-fine", "flow.points=[193,33]", "geometry.height=4 cm")
    for grid, found in {"73 x 103": ignition_lengths(shop, "ramp"), "193 x 33": fine}.items():
        lengths = [1e3 * length for _, length in found.values()]
        computed = ", ".join(f"{length:.1f}" for length in lengths)
        name = f"Rogers, Oran, Westbrook, Evans on {grid}, mm"
        yield Row(name, computed, reference, "in order", bool(np.all(np.diff(lengths) > 0)))

    viscous = shop.run("ramp-viscous", "ramp", "gas.mechanism=oran1982_unverified")
    yield viscous.converged("with Baldwin-Lomax")
    with shop.figure("ramp", 3, 3.0) as (lines, inviscid, turbulent):
        for mechanism, (run, _) in fine.items():
            line = run.table("line_near-wall")
            lines.plot(1e3 * line["x"], line["temperature"], label=mechanism)
        lines.set(xlabel="x, mm, 1.3 mm above the ramp", ylabel="temperature, K")
        lines.legend(fontsize=7, loc="upper left")
        pictures.plane(inviscid, fine["oran1982_unverified"][0], "temperature", "K")
        pictures.plane(turbulent, viscous, "temperature", "K")
        pictures.point_out(inviscid, {"shock": (35, 10, 20, 25), "reaction": (62, 14, 55, 33)})
        inviscid.set_title("Oran (unverified), inviscid")
        turbulent.set_title("with Baldwin-Lomax")


def ranks(shop: Workshop) -> Iterator[Row]:
    """The full grids, for long enough that fuel has entered and the layers are turbulent."""
    cases = {
        "combustor": ["run.max_steps=30", "flow.ramp_steps=20"],
        "strut-engine": [
            "run.max_steps=120",
            "flow.ramp_steps=40",
            "boundaries.injector.opens=null",
        ],
    }
    for case, settings in cases.items():
        alone = shop.run(f"ranks-{case}", case, *settings).solution()
        for count in (2, 5, 64):
            is_same = (
                shop.run(f"ranks-{case}-{count}", case, *settings, ranks=count).solution() == alone
            )
            yield Row(f"{case} on {count} ranks", str(is_same), "identical", "", is_same)


CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {
    "duct": duct,
    "schemes": schemes,
    "ramp": ramp,
    "reacting-ranks": ranks,
}
