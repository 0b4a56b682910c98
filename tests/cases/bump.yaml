# Viscous flow over a three-dimensional bump, on one block.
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
    - points: [21, 13, 9]
      mapping:
        x: u
        y: 0.4 * v^2 + 0.2 * v + 0.06 * (1 - v) * sin(pi * u)^2 * (1 + cos(pi * w))
        z: 0.5 * w
      faces: {imin: far, imax: exit, jmin: wall, jmax: far, kmin: side, kmax: side}
