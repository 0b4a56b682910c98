"""A steady laminar flow over a blunt body, against Eilmer's Newton-Krylov solver on the same grid.

EILMER names the program `lmr`, with `lmr-run` beside it. Each code is timed by the wall clock as a
whole, from the free stream until its residual has fallen by 1e-10. Eilmer's preparation is not timed.
"""

import csv
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np

from peers import harness
from peers.harness import CASES, BenchmarkError, Timing

FALL = 1e-10
# Tenku's air. One Sutherland constant for both laws gives its constant Prandtl number, 0.71.
GAS = """model = 'IdealGas'
IdealGas = {
  speciesName = 'air', mMass = 0.02896, gamma = 1.4,
  entropyRefValues = {s1 = 0, T1 = 298.15, p1 = 101325},
  viscosity = {model = 'Sutherland', mu_ref = 1.716e-5, T_ref = 273.15, S = 110.4},
  thermCondModel = {model = 'Sutherland', k_ref = 0.024286, T_ref = 273.15, S = 110.4},
}
"""
# What the peer's two sets of best settings share.
JOB = """config.solver_mode, config.dimensions, config.viscous = 'steady', 2, true
config.extrema_clipping, config.thermo_interpolator = false, 'rhop'
config.boundary_groups_for_loads = 'wall'
setGasModel('air.gas')
dofile('own.lua')
dofile('nodes.lua')
function place(r, s)
  local at = nodes[1 + math.floor(s * (along - 1) + 0.5)][1 + math.floor(r * (across - 1) + 0.5)]
  return {x = at[1], y = at[2], z = 0}
end
registerFluidGrid{
  grid = StructuredGrid:new{psurface = LuaFnSurface:new{luaFnName = 'place'}, niv = across, njv = along},
  fsTag = 'stream', bcTags = {west = 'stream', east = 'wall', north = 'exit', south = 'middle'}}
makeFluidBlocks({
  stream = InFlowBC_Supersonic:new{flowState = stream}, exit = OutFlowBC_SimpleExtrapolate:new{},
  wall = WallBC_NoSlip_FixedT:new{Twall = wall_temperature, group = 'wall'},
  middle = WallBC_WithSlip:new{}}, {stream = stream})
NewtonKrylovGlobalConfig{
  number_of_phases = 3, max_steps_in_initial_phases = phase_steps,
  phase_changes_at_relative_residual = phase_residuals, stop_on_relative_residual = 1e-10,
  max_newton_steps = 2000, max_consecutive_bad_steps = 10, inviscid_cfl_only = true,
  number_of_steps_for_setting_reference_residuals = 0,
  use_preconditioner = true, preconditioner = 'ilu', ilu_fill = 0, preconditioner_perturbation = 1e-8,
  use_real_valued_frechet_derivative = true, frechet_derivative_perturbation = 1e-8,
  use_scaling = true, max_linear_solver_iterations = 100, max_linear_solver_restarts = 0,
  use_line_search = true, line_search_order = 3, use_physicality_check = true,
  allowable_relative_mass_change = 0.5, min_relaxation_factor_for_update = 0.1,
  min_relaxation_factor_for_cfl_growth = 0.5, write_loads = true, steps_between_loads_update = 5000,
  steps_between_status = 50, steps_between_diagnostics = 50, steps_between_snapshots = 5000}
NewtonKrylovPhase:new{
  residual_interpolation_order = first_order, jacobian_interpolation_order = 1,
  frozen_preconditioner = true, use_adaptive_preconditioner = true,
  steps_between_preconditioner_update = 5, linear_solve_tolerance = 0.1,
  use_local_timestep = true, use_auto_cfl = true, start_cfl = 1, max_cfl = 1e6,
  auto_cfl_exponent = 1, threshold_relative_residual_for_cfl_growth = 0.99}
NewtonKrylovPhase:new{
  residual_interpolation_order = 2, jacobian_interpolation_order = 2, start_cfl = second_cfl}
NewtonKrylovPhase:new(last_phase)
"""


@dataclass(frozen=True)
class Body:
    """Tenku's case, what the peer's job needs beside JOB, and the peer's steps before a run.

    Where the grid is too coarse for the peer, the heating is judged by the case `converged` instead.
    """

    case: str
    settings: str
    preparation: tuple[str, ...]
    converged: str | None = None


def nodes(out: Path) -> str:
    """Tenku's grid in Lua, from the stream to the wall."""
    with h5py.File(out / "fields.h5") as file:
        points = file["grid/block_0/nodes"][0][::-1, :, :2].transpose(1, 0, 2)
    table = str(points.tolist()).replace("[", "{").replace("]", "}")
    return f"along, across = {points.shape[0]}, {points.shape[1]}\nnodes = {table}\n"


def peer_heating(folder: Path) -> float:
    """On the wall face nearest the axis."""
    path = max(folder.glob("lmrsim/loads/*/*wall*"))
    wall = np.genfromtxt(path, names=True, deletechars="")
    return float(abs(wall["q_total"][wall["pos.y"].argmin()]))


def benchmark(body: Body, scratch: Path) -> float:
    program, out = Path(harness.peer_program("EILMER", "Eilmer's `lmr`")), scratch / "tenku"
    home = program.parents[1]
    environment = {"DGD": str(home), "DGD_LUA_PATH": f"{home}/lib/?.lua"}
    environment["DGD_LUA_CPATH"] = f"{home}/lib/?.so"

    def run_tenku() -> Timing:
        start = time.monotonic()
        _, process = harness.tenku(CASES / body.case, out)
        return Timing(3600 / (time.monotonic() - start), process.peak_bytes)

    def run_peer() -> Timing:
        files = {"air.gas": GAS, "job.lua": JOB, "own.lua": body.settings, "nodes.lua": nodes(out)}
        for name, text in files.items():
            (scratch / name).write_text(text)
        for step in body.preparation:
            harness.execute([str(program), step], scratch, environment)
        start = time.monotonic()
        process = harness.execute([f"{program}-run"], scratch, environment)
        if not any("relative-global-residual-target" in line for _, line in process.lines):
            tail = "".join(line for _, line in process.lines[-20:])
            raise BenchmarkError(f"Eilmer did not converge:\n{tail}")
        return Timing(3600 / (time.monotonic() - start), process.peak_bytes)

    print(f"{body.case}: to a residual of {FALL:g} of the first, one core, wall clock", flush=True)
    tenku, peer = harness.race({"Tenku": run_tenku, "Eilmer": run_peer}, "solutions an hour")
    print(f"seconds: Tenku {3600 / tenku.rate:.2f}, Eilmer {3600 / peer.rate:.1f}")
    with (out / "history.csv").open() as history, (out / "surface.csv").open() as surface:
        residuals = [float(row["residual"]) for row in csv.DictReader(history)]
        heating = float(next(csv.DictReader(surface))["heat_flux"])
    print(f"Tenku's residual fell to {residuals[-1] / residuals[0]:.1e} in {len(residuals)} steps")
    if residuals[-1] > FALL * residuals[0]:
        raise BenchmarkError("Tenku did not converge")
    reference, source = peer_heating(scratch), "the peer"
    if body.converged:
        summary, _ = harness.tenku(CASES / body.converged, scratch / "converged")
        theirs, reference = reference, summary["results"]["stagnation_heat_flux"]
        source = "a converged grid"
        # This only shows that the peer has solved the same problem.
        harness.require_close(
            f"the peer's heating, W/m2, against {source}", theirs, reference, 0.05
        )
        print(f"on this grid the two codes differ by {heating / theirs - 1:.1%}")
    harness.require_close(f"heating at the nose, W/m2, against {source}", heating, reference, 0.03)
    return tenku.rate / peer.rate
