# An engine on nitrogen tetroxide and Aerozine 50, with a bell of area ratio 60.
# The area ratio is that of an Apollo research engine in NAL TR-771. All else is assumed.
solver: nozzle
gas: {model: reacting, mechanism: chon_tr771}
geometry:
  shape: bell-nozzle
  throat_radius: 100 mm
  contraction_ratio: 2.5
  upstream_arc: 1.5
  downstream_arc: 0.5
  initial_angle: 32 deg
  exit_angle: 8.5 deg
  length_fraction: 0.8
  area_ratio: 60
boundaries:
  wall: {type: wall, temperature: 1200 K}
nozzle:
  fuel: A-50
  oxidizer: NTO
  chamber_pressure: 7 kgf/cm2
  mixture_ratio: 2
  cstar_efficiency: 0.98
