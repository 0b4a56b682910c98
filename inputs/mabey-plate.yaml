# Mabey's turbulent boundary layer on a flat plate at Mach 4.51.
solver: flow
gas: {model: perfect}
freestream: {velocity: 712.9 m/s, pressure: 3163 Pa, temperature: 62.16 K}
geometry: {shape: plate, length: 1.45 m, height: 0.4 m}
boundaries:
  wall: {type: wall, temperature: adiabatic}
flow:
  points: [81, 101]
  turbulence: baldwin-lomax
