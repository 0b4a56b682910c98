# A hydrogen thruster fires into a square duct, from the exit plane of a nozzle run.
# `sample` is the plane of the case `plume`; for your own, give the path of its exit_plane.csv.
solver: flow
gas: {model: reacting, mechanism: h2o2_tdk1984}
geometry: {shape: box, origin: [0 mm, -14 mm, -14 mm], size: [150 mm, 28 mm, 28 mm]}
boundaries:
  xmin: {type: nozzle-exit, file: sample}
  xmax: {type: outflow}
  ymin: {type: inviscid-wall}
  ymax: {type: inviscid-wall}
  zmin: {type: inviscid-wall}
  zmax: {type: inviscid-wall}
flow:
  points: [49, 23, 23]
