# A blast wave in a periodic cube, in units where the gas constant is 1.
solver: flow
gas: {model: perfect, gas_constant: 1, prandtl: 3.5, viscosity: {law: constant, value: 1e-4}}
geometry: {shape: box, origin: [-0.5, -0.5, -0.5], size: [1, 1, 1]}
boundaries:
  xmin: {type: periodic}
  xmax: {type: periodic}
  ymin: {type: periodic}
  ymax: {type: periodic}
  zmin: {type: periodic}
  zmax: {type: periodic}
flow:
  points: [65, 65, 65]
  cfl: 0.9  # summed over the three directions
  initial:
    density: 1
    pressure: {formula: "if(x^2 + y^2 + z^2 < 0.01, 10, 0.1)"}
