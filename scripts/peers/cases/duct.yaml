# Hydrogen and air igniting in a duct, followed in time for 800 steps.
solver: flow
gas: {model: reacting, mechanism: duct.inp, thermo: thermo.dat}
freestream: {velocity: 4000 m/s, pressure: 100 kPa, temperature: 1400 K, mass_fractions: {H2: 0.0285, O2: 0.2264, N2: 0.7451}}
geometry: {shape: duct, size: [200 mm, 10 mm]}
boundaries:
  wall: {type: inviscid-wall}
flow:
  points: [201, 11]
  viscous: full
  time_step: 1e-7 s
run: {max_steps: 800}
