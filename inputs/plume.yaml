# The plume of a 2.7 N hydrogen thruster in vacuum, from the exit plane of a nozzle run.
# `sample` is the plane that this command writes; for your own, give the path of its exit_plane.csv:
#   tenku run nozzle --set "geometry.throat_radius=1 mm" --set "nozzle.chamber_pressure=0.5 MPa"
solver: dsmc
gas: {model: molecules}  # the species of the plane
geometry: {shape: box, size: [120 mm, 60 mm], axisymmetric: true}
boundaries:
  xmin: {type: nozzle-exit, file: sample}
  xmax: {type: outflow}
  ymin: {type: axis}
  ymax: {type: outflow}
dsmc: {particles: 150000}
run: {tolerance: 0.005}
output:
  lines:
    axis: {from: [1 mm, 0 mm], to: [119 mm, 0 mm], points: 119}
