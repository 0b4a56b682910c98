# Sod's shock tube, in the units of the original problem.
solver: flow
gas: {model: perfect, gamma: 1.4, gas_constant: 1}
geometry: {shape: box, size: [1 m, 0.01 m]}
boundaries:
  xmin: {type: outflow}
  xmax: {type: outflow}
  ymin: {type: symmetry}
  ymax: {type: symmetry}
flow:
  points: [401, 2]
  viscous: none
  initial:
    pressure:
      formula: if(x < 0.5, 1, 0.1)
    density:
      formula: if(x < 0.5, 1, 0.125)
run: {end_time: 0.2 s}
output:
  lines:
    tube: {from: [1.25 mm, 5 mm], to: [998.75 mm, 5 mm], points: 400}
