# The cylinder of bow-shock.yaml, on a grid that follows its shock and has twice the cells across it.
solver: flow
gas: {model: perfect, gas_constant: 287.1, prandtl: 0.71}
freestream: {velocity: 1793 m/s, pressure: 855 Pa, temperature: 125 K}
geometry: {shape: cylinder, radius: 38.1 mm}
boundaries:
  wall: {type: wall, temperature: 294 K}
flow: {integrator: line-implicit, points: [61, 161], cell_reynolds: 2}
