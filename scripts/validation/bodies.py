"""Spheres and cylinders, against measurements and against Eilmer."""

import csv
from collections.abc import Iterator

import numpy as np

from validation import pictures
from validation.harness import ROOT, Row, Workshop, near, table
from validation.similarity import GAS_CONSTANT, stagnation_heating, sutherland


def sawada(shop: Workshop) -> Iterator[Row]:
    """Sawada and Dendou, Shock Waves 11 (2001), case 3."""
    run = shop.run("sawada", "sawada-sphere")
    yield run.converged("status")
    yield near("stand-off, m, against the measurement", run.result("shock_standoff"), 2.59e-3, 0.04)
    with shop.figure("sawada", 2) as (temperature, electrons):
        pictures.meridian(temperature, run, "temperature", "temperature, K")
        pictures.meridian(electrons, run, "electron_density", "electrons per m3")


def cylinder(shop: Workshop) -> Iterator[Row]:
    eilmer = table(ROOT / "tests/data/cylinder/eilmer_surface.csv")
    run = shop.run("cylinder", "mach8-cylinder")
    yield run.converged("status")
    yield near(
        "stagnation pressure, Pa, against Eilmer",
        run.result("stagnation_pressure"),
        eilmer["p_Pa"][0],
        0.01,
    )
    yield near(
        "stagnation heating, W/m2, against Eilmer",
        run.result("stagnation_heat_flux"),
        eilmer["q_W_per_m2"][0],
        0.03,
    )
    # The pressure falls as rho (s du/dx)^2/2 from the stagnation line, whose gas is at 1725 K.
    s, pressure = run.meridians("s")[0][:5], run.meridians("pressure")[0][:5]
    fall, peak = np.polyfit(s**2, pressure, 1)
    density = peak / (GAS_CONSTANT * 1725)
    scale = np.sqrt(density * sutherland(1725.0) * np.sqrt(-2 * fall / density))
    theory = stagnation_heating(1725, 294, 0.72) * 3.5 * GAS_CONSTANT * 1725 * scale
    yield near("the same, against similarity", run.result("stagnation_heat_flux"), theory, 0.02)
    with shop.figure("cylinder", 2) as (field, heat):
        pictures.meridian(field, run, "temperature", "temperature, K")
        heat.plot(eilmer["theta_deg"], eilmer["q_W_per_m2"] / 1e3, "k", label="Eilmer")
        heat.plot(
            np.degrees(run.meridians("s")[0] / 0.0381),
            run.meridians("heat_flux")[0] / 1e3,
            ".",
            label="Tenku",
        )
        heat.set(
            xlabel="angle from the stagnation line, degrees", ylabel="heat flux, kW/m2", ylim=0
        )
        heat.legend()


def hemisphere(shop: Workshop) -> Iterator[Row]:
    """The shape of the heating that Kemp, Rose and Detra measured, whose points scatter by 15 %."""
    name = "hemisphere_heating_kemp.csv"
    found = shop.find(name)
    if found is None:
        yield Row(f"needs {name}", "skipped without --data")
        return
    rows = csv.DictReader(line for line in found.read_text().splitlines() if line[:1] != "#")
    angles, measured = np.array(
        [[float(row["angle_deg"]), float(row["q_over_q0"])] for row in rows]
    ).T
    run = shop.run(
        "hemisphere",
        "mach8-cylinder",
        "geometry={shape: sphere, radius: 6.6 mm}",
        "freestream={velocity: 2436.5, pressure: 535.6, temperature: 2573.5}",
        "boundaries.wall.temperature=296",
    )
    shape = run.meridians("heat_flux")[0] / run.result("stagnation_heat_flux")
    computed = np.interp(angles, np.degrees(run.meridians("s")[0] / 6.6e-3), shape)
    name = "heating over its stagnation value, mean of all gauges"
    yield near(name, float(computed.mean()), float(measured.mean()), 0.15)
