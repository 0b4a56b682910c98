"""A laminar sphere at Mach 2.4, against Eilmer with the settings of its own tuned example."""

from functools import partial

from peers import eilmer, harness

SETTINGS = """stream = FlowState:new{p = 535.6, T = 2573.5, velx = 2436.5}
wall_temperature, config.axisymmetric = 296, true
config.flux_calculator = 'ausmdv'
config.unstructured_limiter, config.smooth_limiter_coeff = 'hvenkat', 5
config.spatial_deriv_calc, config.spatial_deriv_locn = 'least_squares', 'cells'
first_order, second_cfl, phase_steps, phase_residuals = 2, -1, {500, 500}, {1e-3, 1e-6}
last_phase = {frozen_limiter_for_residual = true, frozen_limiter_for_jacobian = true, start_cfl = -1}
"""

if __name__ == "__main__":
    body = eilmer.Body(
        "sphere.yaml", SETTINGS, ("prep-grid", "structured2unstructured", "prep-sim")
    )
    harness.main(partial(eilmer.benchmark, body))
