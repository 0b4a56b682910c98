# Lehr's 15 mm sphere at Mach 3.55 in hydrogen and oxygen, with a flame behind the bow shock.
solver: flow
gas: {model: reacting, mechanism: evans_schexnayder}
freestream: {velocity: 1892 m/s, pressure: 24.8 kPa, temperature: 292 K, mole_fractions: {H2: 2, O2: 1}}
geometry: {shape: sphere, diameter: 15 mm}
boundaries:
  wall: {type: wall, temperature: adiabatic}
flow:
  points: [25, 101]
  wall_spacing: 8 µm
  adapt: false
run: {tolerance: 1e-6}
