# A flat plate in hard spheres at Mach 7 and a Reynolds number of 100 (Kn = 0.115).
solver: dsmc
gas: {model: hard-sphere, molecular_mass: 6.63e-26 kg, diameter: 3.66e-10 m}
freestream: {mach: 7, reynolds: 100, temperature: 300 K}  # Re is on the length
geometry: {shape: plate, length: 1 m, height: 0.7 m}
boundaries:
  wall: {type: wall, temperature: 300 K}
dsmc:
  cells: [12, 14]  # flat, for the profile across the layer
output:
  lines:
    middle: {from: [0.5 m, 3.5 mm], to: [0.5 m, 696.5 mm], points: 100}
