solver: flow
gas:
  model: perfect
  gamma: 1.4
  gas_constant: 287.06
  prandtl: 0.72
  viscosity:
    law: sutherland
    reference: 1.716e-5
    reference_temperature: 273.15
    constant: 110.4
freestream:
  velocity: 1793.0
  pressure: 855.0
  temperature: 125.0
geometry:
  shape: cylinder
  radius: 0.0381
boundaries:
  wall:
    type: wall
    temperature: 294.0
flow:
  points: [9, 17]
  flux: roe
  integrator: lu-adi
  viscous: full
  order: 2
  kappa: 0.3333333333333333
  cfl: 10.0
  cfl_start: 0.5
  ramp_steps: 400
  cell_reynolds: 10.0
  adapt: true
run:
  max_steps: 20
  checkpoint_every: 2000
  tolerance: 1e-8
output:
  lines:
    axis:
      from: [-0.012, 0.001]
      to: [-0.001, 0.001]
      points: 6
