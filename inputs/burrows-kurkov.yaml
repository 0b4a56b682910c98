# Hydrogen along a wall, burning in Mach 2.44 vitiated air (Burrows and Kurkov, NASA TM X-2828).
# The lip and the side that slopes are unverified. The inlet is as long as grows a 10 mm boundary layer.
solver: flow
gas: {model: reacting, mechanism: jachimowski1988}
freestream: {mach: 2.44, pressure: 101.35 kPa, temperature: 1270 K, mass_fractions: {O2: 0.2576, H2O: 0.2562, N2: 0.4862}}
geometry: {shape: wall-jet, slot_height: 4 mm, lip: 0.76 mm, height: 93.8 mm, exit_height: 104.8 mm, inlet_length: 0.65 m, length: 0.356 m}
boundaries:
  wall: {type: wall, temperature: 298 K}
  injector: {type: injector, mach: 1, pressure: 101.35 kPa, temperature: 254 K, mass_fractions: {H2: 1}}
flow:
  turbulence: baldwin-lomax
  vorticity_peak: largest  # the mixing layer's, not that of the jet's own wall layer
  layer_height: 30 mm      # and not that of a shock
  chemistry_starts: [800, 1200]  # or the starting wave lights the lip
  cell_reynolds: 40
run: {max_steps: 4000}  # the turbulence model keeps the residual near 1e-3
output:
  lines:
    exit: {from: [0.356 m, -11 mm], to: [0.356 m, 39 mm], points: 201}
