# The grid of bump.yaml in four blocks, each with other axes. The third is left-handed.
solver: flow
gas: {model: perfect, viscosity: {law: constant, value: 0.02 Pa s}}
freestream: {mach: 2.5, pressure: 10 kPa, temperature: 250 K}
boundaries:
  far: {type: freestream}
  exit: {type: outflow}
  side: {type: symmetry}
  wall: {type: wall, temperature: 400 K}
flow: {viscous: full}
run: {tolerance: 1e-13}
geometry:
  shape: blocks
  blocks:
    - points: [9, 6, 9]
      mapping:
        x: (0.4 * u)
        y: 0.4 * (5 * v / 12)^2 + 0.2 * (5 * v / 12) + 0.06 * (1 - (5 * v / 12)) * sin(pi * (0.4 * u))^2 * (1 + cos(pi * w))
        z: 0.5 * w
      faces: {imin: far, jmin: wall, kmin: side, kmax: side}
    - points: [9, 13, 6]
      mapping:
        x: (1 - 0.6 * v)
        y: 0.4 * (5 * w / 12)^2 + 0.2 * (5 * w / 12) + 0.06 * (1 - (5 * w / 12)) * sin(pi * (1 - 0.6 * v))^2 * (1 + cos(pi * (1 - u)))
        z: 0.5 * (1 - u)
      faces: {jmin: exit, kmin: wall, imin: side, imax: side}
    - points: [8, 9, 9]
      mapping:
        x: (0.4 * v)
        y: 0.4 * (5 / 12 + 7 * u / 12)^2 + 0.2 * (5 / 12 + 7 * u / 12) + 0.06 * (1 - (5 / 12 + 7 * u / 12)) * sin(pi * (0.4 * v))^2 * (1 + cos(pi * w))
        z: 0.5 * w
      faces: {jmin: far, imax: far, kmin: side, kmax: side}
    - points: [8, 9, 13]
      mapping:
        x: (0.4 + 0.6 * w)
        y: 0.4 * (1 - 7 * u / 12)^2 + 0.2 * (1 - 7 * u / 12) + 0.06 * (1 - (1 - 7 * u / 12)) * sin(pi * (0.4 + 0.6 * w))^2 * (1 + cos(pi * (1 - v)))
        z: 0.5 * (1 - v)
      faces: {kmax: exit, imin: far, jmin: side, jmax: side}
