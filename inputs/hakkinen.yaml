# A shock that separates a laminar boundary layer at Mach 2 (Hakkinen and others, 1959).
# The set-up is that of GDTk's example: a 3.09-degree wedge from x = -10 mm, y = 37.36 mm.
solver: flow
gas: {model: perfect}
freestream: {velocity: 514 m/s, pressure: 6205 Pa, temperature: 164.4 K}
geometry:
  shape: blocks
  blocks:
    - points: [21, 101]
      mapping:
        x: -0.01 + 0.01 * u
        y: (0.03736 - 0.00053983 * u) * (0.04 * v + 0.96 * v^3)
      faces: {imin: stream, jmin: ahead, jmax: wedge}
    - points: [181, 101]
      mapping:
        x: 0.09 * u
        y: (0.03682017 - 0.00485847 * u) * (0.04 * v + 0.96 * v^3)
      faces: {imax: exit, jmin: plate, jmax: wedge}
boundaries:
  stream: {type: freestream}
  exit: {type: outflow}
  ahead: {type: symmetry}
  wedge: {type: inviscid-wall}
  plate: {type: wall, temperature: adiabatic}
flow:
  flux: harten-yee
  integrator: diagonal-iaf
