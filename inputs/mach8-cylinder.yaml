# The front of a cold cylinder at Mach 8, in laminar flow of a perfect gas.
solver: flow
gas: {model: perfect}
freestream: {velocity: 1793 m/s, pressure: 855 Pa, temperature: 125 K}
geometry: {shape: cylinder, radius: 38.1 mm}
boundaries:
  wall: {type: wall, temperature: 294 K}
