"""A laminar cylinder at Mach 8, against Eilmer."""

from functools import partial

from peers import eilmer, harness

SETTINGS = """stream = FlowState:new{p = 855, T = 125, velx = 1793}
wall_temperature = 294
config.flux_calculator = 'adaptive_hanel_ausmdv'
first_order, second_cfl, phase_steps, phase_residuals = 1, 10, {400, 150}, {1e-3, 1e-5}
last_phase = {frozen_shock_detector = true, start_cfl = -1}
"""

if __name__ == "__main__":
    body = eilmer.Body(
        "bow-shock.yaml", SETTINGS, ("prep-grid", "prep-sim"), "bow-shock-aligned.yaml"
    )
    harness.main(partial(eilmer.benchmark, body))
