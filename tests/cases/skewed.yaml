# A uniform stream through a grid that is curved, skewed and stretched in every direction.
solver: flow
gas: {model: equilibrium-air}
freestream: {mach: 2, pressure: 5 kPa, temperature: 3000 K, angle_of_attack: 25 deg}
geometry:
  shape: blocks
  blocks:
    - points: [14, 11, 10]
      mapping:
        x: u + 0.4 * v + 0.06 * sin(7 * v + 5 * w) + 0.3 * u^2
        y: v + 0.3 * w + 0.06 * sin(6 * u - 8 * w)
        z: w - 0.3 * u + 0.06 * cos(9 * u * v)
      faces: {imin: far, imax: exit, jmin: far, jmax: far, kmin: far, kmax: far}
boundaries:
  far: {type: freestream}
  exit: {type: outflow}
flow: {viscous: full, ramp_steps: 0}
run: {max_steps: 100}
