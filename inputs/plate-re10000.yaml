# A flat plate in hard spheres at Mach 7 and a Reynolds number of 10 000 (Kn = 0.00115).
solver: dsmc
gas: {model: hard-sphere, molecular_mass: 6.63e-26 kg, diameter: 3.66e-10 m}
freestream: {mach: 7, reynolds: 10000, temperature: 300 K}  # Re is on the length
geometry: {shape: plate, length: 1 m, height: 0.35 m}
boundaries:
  wall: {type: wall, temperature: 300 K}
dsmc:
  particles: 300000
  cells: [12, 24]  # flat, since the gas changes across the layer and hardly along it
output:
  lines:
    middle: {from: [0.5 m, 1.75 mm], to: [0.5 m, 348.25 mm], points: 100}
