# A high-pressure oxygen/hydrogen booster of 60 tonnes of thrust at sea level, with a 91 % bell.
# NAL TR-771 gives the thrust and the bell's length. All else is assumed.
solver: nozzle
gas: {model: reacting, mechanism: h2o2_tdk1984}
geometry:
  shape: bell-nozzle
  throat_radius: 89 mm
  contraction_ratio: 3
  upstream_arc: 1.5
  downstream_arc: 0.5
  initial_angle: 29 deg
  exit_angle: 7 deg
  length_fraction: 0.91
  area_ratio: 40
boundaries:
  wall: {type: wall, temperature: 700 K}
nozzle:
  fuel: LH2
  oxidizer: LOX
  chamber_pressure: 15 MPa
  mixture_ratio: 6
  cstar_efficiency: 0.99
  regenerative: true
  ambient_pressure: 1 atm
