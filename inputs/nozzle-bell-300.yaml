# The 4 kN oxygen/hydrogen chamber of NAL TR-771 with a bell of area ratio 300, cooled by its fuel.
# The report gives the thrust class, the pressure and the area ratio. All else is assumed.
solver: nozzle
gas: {model: reacting, mechanism: h2o2_tdk1984}
geometry:
  shape: bell-nozzle
  throat_radius: 14 mm
  contraction_ratio: 4
  upstream_arc: 2
  downstream_arc: 1
  initial_angle: 36 deg
  exit_angle: 7 deg
  length_fraction: 0.8   # of a 15-degree cone
  area_ratio: 300
boundaries:
  wall: {type: wall, temperature: 600 K}
nozzle:
  fuel: LH2
  oxidizer: LOX
  chamber_pressure: 3.43 MPa
  mixture_ratio: 6
  cstar_efficiency: 0.98
  regenerative: true
