# The viscous Taylor-Green vortex in a periodic cube of side 2 pi mm: the speed benchmark.
solver: flow
gas: {model: perfect, gamma: 1.4, gas_constant: 287.1}
geometry: {shape: box, size: [6.283185307179586 mm, 6.283185307179586 mm, 6.283185307179586 mm]}
boundaries:
  xmin: {type: periodic}
  xmax: {type: periodic}
  ymin: {type: periodic}
  ymax: {type: periodic}
  zmin: {type: periodic}
  zmax: {type: periodic}
flow:
  points: [61, 61, 61]
  integrator: runge-kutta
  stages: 2
  time_step: 5e-8 s
  viscous: full
  initial:
    temperature: 300 K
    pressure:
      formula: 1e4 + 1e4 / (287.1 * 300) * 170^2 / 16 * (cos(2000 * x) + cos(2000 * y)) * (cos(2000 * z) + 2)
    velocity:
      - formula: 170 * sin(1000 * x) * cos(1000 * y) * cos(1000 * z)
      - formula: -170 * cos(1000 * x) * sin(1000 * y) * cos(1000 * z)
      - 0 m/s
run: {max_steps: 50}
