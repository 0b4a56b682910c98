"""The three published flows with jets of hydrogen."""

from collections.abc import Callable, Iterator

import h5py
import numpy as np

from validation import pictures
from validation.harness import CORES, Row, Run, Workshop, below, near


def ending(run: Run) -> Row:
    summary = run.summary
    rate = summary["cells"], summary["status"], summary["steps"]
    return Row("run", "{} cells, {} in {} steps".format(*rate))


def fractions(run: Run) -> Iterator[Row]:
    with h5py.File(run.folder / "fields.h5") as file:
        blocks = [
            np.array([data[...].ravel() for name, data in block.items() if name.startswith("Y_")])
            for block in file["solution"].values()
        ]
    values = np.concatenate(blocks, axis=1)
    is_bounded = bool(values.min() >= 0 and values.max() <= 1)
    yield Row("mass fractions", f"{values.min():g} to {values.max():g}", "0 to 1", "", is_bounded)
    yield below("their sum less 1", np.abs(values.sum(axis=0) - 1).max(), 1e-12)


def reported(run: Run, *names: str) -> Iterator[Row]:
    for name in names:
        yield Row(name, f"{run.result(name):.4g}")


def slot(shop: Workshop) -> Iterator[Row]:
    last = shop.run("slot", "slot")
    run = Run(last.folder / "mean")
    yield ending(last)
    yield near("fuel, kg/(s m)", last.result("fuel_mass_flow"), 0.1731, 0.001)
    yield from fractions(last)
    yield from reported(last, "mass_imbalance", "element_imbalance")
    with shop.strips("slot", 3, 9) as (pressure, mixing, mach):
        pictures.plane(pressure, run, "pressure", "Pa", (-100, 60, 0, 45), (2e3, 7e4))
        pictures.plane(mixing, run, "Y_H2", "hydrogen", (-35, 25, 0, 16), (0, 1))
        pictures.streamlines(mixing, run)
        pictures.plane(mach, run, "mach", "Mach number", (-20, 25, 0, 12))
        shocks = {"separation shock": (-64, 19, -82, 34), "bow shock": (0, 20, -18, 38)}
        shocks |= {"jet shock": (-1, 4, -25, 12), "reattachment shock": (38, 8, 40, 28)}
        pictures.point_out(pressure, shocks)
        bubbles = {"separation ahead": (-12, 4.5, -24, 13), "and behind": (9, 2, 18, 14)}
        pictures.point_out(mixing, bubbles | {"mixing boundary": (1, 9.5, -6, 14)})
        pictures.point_out(mach, {"Mach disk": (3.5, 6.8, 13, 10)})


def strut(shop: Workshop) -> Iterator[Row]:
    run = shop.run("strut-engine", "strut-engine")
    yield ending(run)
    yield from fractions(run)
    yield from reported(run, "mass_imbalance", "element_imbalance", "combustion_efficiency")
    with shop.strips("strut-engine", 4, 9) as (pressure, temperature, water, hydrogen):
        pictures.plane(pressure, run, "pressure", "Pa", None, (3e3, 2e5))
        window = (500, 800, 0, 70)
        pictures.plane(temperature, run, "temperature", "K", window)
        pictures.plane(water, run, "Y_H2O", "water", window)
        pictures.plane(hydrogen, run, "Y_H2", "hydrogen", window)
        shocks = {"inlet shock": (130, 34, 70, 15), "reflected": (330, 30, 430, 65)}
        pictures.point_out(pressure, shocks | {"and again": (500, 25, 540, 65)})
        pictures.point_out(
            temperature, {"hottest: separated ahead of the slots": (600, 39, 560, 58)}
        )
        pictures.point_out(water, {"reaction along the mixing layers' edges": (720, 49, 600, 60)})
        pictures.point_out(hydrogen, {"the jets do not meet": (700, 28, 560, 58)})


def combustor(shop: Workshop) -> Iterator[Row]:
    run = shop.run("combustor", "combustor", ranks=min(CORES, 64))
    yield ending(run)
    yield near("fuel, kg/s", run.result("fuel_mass_flow"), 13.38e-3, 0.001)
    for name in ("mass_imbalance", "element_imbalance"):
        yield below(name, run.result(name), 0.005)
    yield from fractions(run)
    yield from reported(
        run, "mixing_efficiency", "combustion_efficiency", "total_pressure_recovery"
    )
    yield Row(f"seconds on {run.summary['ranks']} ranks", f"{run.summary['seconds']['total']:.0f}")
    alone = shop.run("combustor-alone", "combustor", "run.max_steps=2").summary
    yield below("kB a cell, on one rank", 1e-3 * alone["peak_memory"] / alone["cells"], 1.5)
    with shop.strips("combustor", 3, 7.5) as (density, pressure, water):
        window = (-45, 105, 15, 50)
        pictures.plane(density, run, "density", "kg/m3", window, (0.04, 0.35))
        pictures.plane(pressure, run, "pressure", "Pa", window, (2e4, 1.2e5))
        pictures.plane(water, run, "Y_H2O", "water", (-45, 150, 15, 50))
        ahead = {"separation shock": (-27, 37.5, -30, 24), "bow shock": (-15, 33, -8, 19)}
        behind = {"recirculation": (6, 46, -16, 47), "shear layer": (25, 44.5, 52, 36)}
        pictures.point_out(density, ahead | behind | {"mixing boundary": (5, 35, 22, 25)})
        pictures.point_out(density, {"recompression shock": (78, 40, 85, 25)})
        pictures.point_out(pressure, {"recompression shock": (78, 40, 70, 22)})
        burnt = {
            "water behind the step": (12, 47, 30, 26),
            "and far downstream": (130, 48, 115, 26),
        }
        pictures.point_out(water, burnt | {"hardly any in the jet's layer": (-8, 35, -15, 22)})


def pipe(shop: Workshop) -> Iterator[Row]:
    """All 18 sectors against one, on the same coarse grid."""
    settings = ["flow.points=[28,5,20]", "run.max_steps=1200"]
    sector = shop.run("pipe-sector", "combustor", *settings)
    whole = shop.run("pipe-whole", "combustor", *settings, "geometry.sectors=18")
    yield ending(whole)
    for name in ("fuel_mass_flow", "combustion_efficiency", "total_pressure_recovery", "drag"):
        yield near(name, whole.result(name), sector.result(name), 0.005)


CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {
    "slot": slot,
    "strut": strut,
    "combustor": combustor,
    "whole-pipe": pipe,
}
