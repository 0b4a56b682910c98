"""The nozzle chain against other programs, and against its own limits."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from validation.harness import ROOT, Row, Run, Workshop, below, near

DATA = ROOT / "tests/data/nozzle"
ENGINES = ["bell-140", "bell-300", "le5", "booster", "storable-40", "storable-60"]


def records(path: Path) -> list[dict[str, str]]:
    """The rows of a CSV file that may hold text and empty cells."""
    lines = path.read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def perfect(gamma: float, temperature: float, pressure: str, *more: str) -> list[str]:
    """Settings that feed the nozzle with a perfect gas."""
    reservoir = f"nozzle={{chamber_pressure: {pressure}, chamber_temperature: {temperature}}}"
    return [f"gas={{model: perfect, gamma: {gamma}}}", reservoir, *more]


def chamber(row: dict[str, str]) -> list[str]:
    oxidizer, fuel = row["propellants"].split("/")
    return [
        f"nozzle.fuel={fuel}",
        f"nozzle.oxidizer={oxidizer}",
        f"nozzle.chamber_pressure={row['pc_MPa']} MPa",
        f"nozzle.mixture_ratio={row['of']}",
        f"geometry.area_ratio={row['area_ratio']}",
    ]


def worst(pairs: list[tuple[Run, dict[str, str]]], result: str, column: str) -> float:
    return max(abs(run.result(result) - float(row[column])) for run, row in pairs)


def cea(shop: Workshop) -> Iterator[Row]:
    rows = records(DATA / "cea_rocket.csv")
    cases = {f"cea/{n}": [*chamber(row), "nozzle.last_stage=ode"] for n, row in enumerate(rows)}
    pairs = list(zip(shop.run_all("nozzle", dict(cases)).values(), rows, strict=True))
    for name, result, column, limit in [
        ("chamber temperature, K", "chamber_temperature", "Tc_K", 0.5),
        ("c*, m/s", "cstar_ode", "eq_cstar_m_s", 0.1),
        ("frozen c*, m/s", "cstar_frozen", "frc_cstar_m_s", 0.1),
        ("Isp, s", "isp_ode", "eq_ivac_s", 0.05),
        ("frozen Isp, s", "isp_frozen", "frc_ivac_s", 0.05),
        ("Isp frozen at the throat, s", "isp_frozen_at_throat", "frt_ivac_s", 0.05),
    ]:
        yield below(f"{name}, worst of {len(rows)}", worst(pairs, result, column), limit)


def cold_starts(shop: Workshop) -> Iterator[Row]:
    """From a twentieth of the stoichiometric mixture ratio to seven times it."""
    for fuel, oxidizer, stoichiometric in [
        ("LH2", "LOX", 31.9988 / (2 * 2.01588)),
        ("CH4", "LOX", 2 * 31.9988 / 16.04246),
        ("RP-1", "LOX", 3.4056),
        ("A-50", "NTO", 2.2488),
        ("MMH", "NTO", 2.4964),
    ]:
        ratios = (stoichiometric * np.exp(np.linspace(-3, 2, 41))).tolist()
        sweep = (
            f"nozzle.sweep={{nozzle.mixture_ratio: {ratios}, geometry.area_ratio: [1.01, 10, 1000],"
            " nozzle.chamber_pressure: [1e4, 1e6, 3e7]}"
        )
        propellants = f"nozzle.fuel={fuel}", f"nozzle.oxidizer={oxidizer}"
        run = shop.run(f"cold/{fuel}", "nozzle-sweep", *propellants, sweep)
        rows = records(run.folder / "sweep.csv")
        failed = sum(bool(row["error"]) or not float(row["isp_ode"]) > 0 for row in rows)
        yield below(f"{oxidizer}/{fuel}, failures in {len(rows)}", failed, 0)


def odk(shop: Workshop) -> Iterator[Row]:
    rows = records(DATA / "odk_cone.csv")
    cases = {
        f"odk/{n}": [
            *chamber(row),
            f"gas.mechanism={row['mechanism']}",
            f"geometry.throat_radius={row['rt_mm']} mm",
            "nozzle.last_stage=odk",
        ]
        for n, row in enumerate(rows)
    }
    pairs = list(zip(shop.run_all("nozzle", dict(cases)).values(), rows, strict=True))
    yield below(f"Isp, s, worst of {len(rows)}", worst(pairs, "isp_odk", "ivac_odk_s"), 0.1)
    yield below("c*, m/s", worst(pairs, "cstar_odk", "cstar_odk_m_s"), 0.5)
    exits = [(run.table("one_dimensional"), row) for run, row in pairs]
    for name, columns, limit in [
        ("exit pressure and temperature", {"pressure": "pe_Pa", "temperature": "Te_K"}, 5e-3),
        ("mass fractions above 1e-4", {key: key for key in rows[0] if key[:2] == "Y_"}, 0.03),
    ]:
        errors = [
            abs(table[ours][-1] / float(row[theirs]) - 1)
            for table, row in exits
            for ours, theirs in columns.items()
            if float(row[theirs]) > 1e-4
        ]
        yield below(f"{name}, relative", max(errors), limit)


def perfect_gas(shop: Workshop) -> Iterator[Row]:
    thrusts, pressures = [], []
    for n, row in enumerate(records(DATA / "perfect_gas_2d.csv")):
        shape = f"shape: cone-nozzle, cone_angle: {row['exit_deg']} deg"
        if row["shape"] == "bell":
            shape = (
                f"shape: bell-nozzle, initial_angle: {row['max_wall_deg']} deg, "
                f"exit_angle: {row['exit_deg']} deg, length: {row['length_over_rt']}"
            )
        arcs = f"upstream_arc: {row['ru_over_rt']}, downstream_arc: {row['rd_over_rt']}"
        whole = row["exit_area_ratio"] or row["area_ratio"]
        geometry = f"geometry={{{shape}, {arcs}, throat_radius: 1, area_ratio: {whole}}}"
        gas = perfect(float(row["gamma"]), 3000, "1e6", "nozzle.last_stage=tdk")
        run = shop.run(f"perfect/{n}", "nozzle", *gas, geometry)
        if whole != row["area_ratio"]:
            contour = f"shape: contour-nozzle, file: '{run.folder}/wall_contour.csv', {arcs}"
            cut = f"geometry={{{contour}, throat_radius: 1, area_ratio: {row['area_ratio']}}}"
            run = shop.run(f"perfect/{n}-cut", "nozzle", *gas, cut)
        thrusts.append(
            run.result("isp_tdk") / run.result("isp_ode") - float(row["ivac_2d_over_1d"])
        )
        pressures.append(
            run.table("surface")["pressure"][-1] / 1e6 / float(row["pwall_over_p0"]) - 1
        )
    yield below(f"Isp over its 1-D value, worst of {len(thrusts)}", np.abs(thrusts).max(), 2e-4)
    yield below("wall pressure, relative", np.abs(pressures).max(), 0.01)


def reacting(shop: Workshop) -> Iterator[Row]:
    """The order of the march, and its limits, on a cone of area ratio 40."""
    cone = ["nozzle.last_stage=tdk", "geometry.area_ratio=40"]
    dense = ["nozzle.chamber_pressure=20 MPa", "geometry.throat_radius=100 mm"]
    for name, settings in [("3.43 MPa", cone), ("20 MPa", cone + dense)]:
        grids = {
            f"order/{name}-{n}": [*settings, f"nozzle.radial_points={n}"] for n in (41, 81, 161)
        }
        coarse, middle, fine = (
            run.result("isp_tdk") for run in shop.run_all("nozzle", dict(grids)).values()
        )
        order = np.log2(abs((coarse - middle) / (middle - fine)))
        yield Row(f"order of Isp at {name}", f"{order:.2f}", "2", "over 1.7", order > 1.7)

    # In either limit the wall's streamline is an isentrope, which the ideal stage finds by itself.
    limits = {
        "equilibrium": ("geometry.throat_radius=10 m", "isp_ode"),
        "frozen": ("gas.chemistry=frozen", "isp_frozen"),
    }
    for limit, (setting, ideal) in limits.items():
        run = shop.run(f"limit/{limit}", "nozzle", *cone, *dense, setting)
        yield near(
            f"{limit} limit at 20 MPa, ODK Isp", run.result("isp_odk"), run.result(ideal), 1e-4
        )
        line, wall = run.table("one_dimensional"), run.table("surface")
        inside = wall["pressure"] > line["pressure"][-1]
        expected = np.interp(
            -np.log(wall["pressure"]), -np.log(line["pressure"]), line["temperature"]
        )
        error = np.abs(wall["temperature"] / expected - 1)[inside & (wall["x"] > 0)].max()
        yield below(f"{limit} limit, wall temperature off the isentrope", error, 1e-3)
        factor = run.result("isp_tdk") / run.result(ideal)
        yield near(f"{limit} limit, 2-D factor against gamma = 1.2", factor, 0.98441, 5e-4)


def engines(shop: Workshop) -> Iterator[Row]:
    """The built-in cases, on their defaults."""
    runs = {name: shop.run(f"engines/{name}", f"nozzle-{name}") for name in ENGINES}
    runs = {"cone": shop.run("engines/cone", "nozzle"), **runs}
    for name, run in runs.items():
        stages = ("isp_ode", "isp_odk", "isp_tdk", "isp_boundary_layer", "isp_delivered")
        yield Row(f"{name}, Isp by stage, s", " ".join(f"{run.result(key):.1f}" for key in stages))
    for key in ("mass_imbalance", "element_imbalance"):
        largest = max(abs(run.result(key)) for run in runs.values())
        yield below(f"{key.replace('_', ' ')}, worst of {len(runs)}", largest, 1e-3)

    with shop.figure("nozzle", 3) as (field, wall, plane):
        for name, side in (("cone", 1), ("bell-140", -1)):
            run = runs[name]
            nodes, mach = run.array("grid/block_0/nodes")[0], run.array("solution/block_0/mach")[0]
            colours = field.contourf(
                nodes[..., 0], side * nodes[..., 1], mach, np.linspace(0.5, 7, 27)
            )
            surface, profile = run.table("surface"), run.table("exit_plane")
            field.plot(surface["x"], side * surface["wall_radius"], color="black", linewidth=1)
            wall.semilogy(surface["x"], surface["heat_flux"] / 1e6, label=name)
            plane.plot(profile["radius"], profile["axial_velocity"], label=name)
        field.figure.colorbar(
            colours, ax=field, label="Mach number", location="bottom", ticks=range(1, 8)
        )
        field.set(aspect=1, xlabel="x, m", ylabel="r, m", title="4 kN chamber: cone and bell")
        wall.set(xlabel="x, m", ylabel="heat flux, MW/m²")
        plane.set(xlabel="r, m", ylabel="axial velocity at the exit, m/s")
        wall.legend()
