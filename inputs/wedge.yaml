# Inviscid Mach 3 flow over a 15-degree wedge, on two blocks that are given by their corners.
solver: flow
gas: {model: perfect}
freestream: {mach: 3, pressure: 10 kPa, temperature: 250 K}
geometry:
  shape: blocks
  blocks:
    - points: [21, 61]
      corners: [[-0.25, 0], [0, 0], [-0.25, 1], [0, 1]]
      faces: {imin: stream, jmin: wall, jmax: stream}
    - points: [81, 61]
      corners: [[0, 0], [1, 0.26794919], [0, 1], [1, 1]]
      faces: {imax: exit, jmin: wall, jmax: stream}
boundaries:
  stream: {type: freestream}
  exit: {type: outflow}
  wall: {type: inviscid-wall}
