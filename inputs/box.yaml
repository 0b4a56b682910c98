# A million colliding argon particles in a closed box, for 100 steps: the benchmark of speed.
solver: dsmc
gas: {model: vss, molecular_mass: 6.63e-26 kg, diameter: 4.11e-10 m, reference_temperature: 273.15 K, omega: 0.81, alpha: 1.4}
freestream: {velocity: 0, number_density: 7.07043e22, temperature: 273.15 K}
geometry: {shape: box, size: [0.4 mm, 0.5 mm, 0.5 mm]}
boundaries:
  xmin: {type: symmetry}
  xmax: {type: symmetry}
  ymin: {type: symmetry}
  ymax: {type: symmetry}
  zmin: {type: symmetry}
  zmax: {type: symmetry}
dsmc:
  cells: [8, 10, 10]
  subdivision: 5  # which makes 40 x 50 x 50 collision cells
  particles: 1000000
  time_step: 7 ns
run: {max_steps: 100}
