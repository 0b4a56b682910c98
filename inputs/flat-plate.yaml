# A laminar boundary layer on a cooled plate at Mach 2.5, at a Reynolds number of one million.
solver: flow
gas: {model: perfect}
freestream: {mach: 2.5, pressure: 1.25 kPa, temperature: 220 K}
geometry: {shape: plate, length: 1 m}
boundaries:
  wall: {type: wall, temperature: 300 K}
output:
  lines:
    profile: {from: [0.8 m, 0 m], to: [0.8 m, 10 mm], points: 101}
