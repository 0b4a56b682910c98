# A sonic sheet of hydrogen into Mach 2.5 air, laminar and without reaction. The lengths are assumed.
# The flow is that of Ishiguro, Ogawa and Wada (NAL), after Drummond and Weidner.
solver: flow
gas: {model: reacting, mechanism: rogers_chinitz, chemistry: frozen}
freestream: {mach: 2.5, pressure: 16.9 kPa, temperature: 130 K, mole_fractions: {O2: 1, N2: 3.76}}
geometry: {shape: slot-plate, slot_width: 0.2 mm, upstream: 100 mm, downstream: 60 mm, height: 50 mm}
boundaries:
  wall: {type: wall, temperature: adiabatic}
  injector: {type: injector, mach: 1, pressure: 728 kPa, temperature: 243 K, mass_fractions: {H2: 1}}
flow:
  points: [481, 162]
  wall_spacing: 12.5 µm
  limiter: minmod
  coarse_grids: 2
  average: {from_step: 3500}  # the laminar bubbles do not settle
run: {max_steps: 5000}
