# The LE-5 gas-generator engine in firing KH039H, which measured 447.7 s (NAL TR-771, Table 4).
# The report gives the pressure, the mixture ratio and the area ratio. The throat follows from the
# firings' c*, flow and pressure. All that is marked is assumed.
solver: nozzle
gas: {model: reacting, mechanism: h2o2_tr771}   # the report's own rates
geometry:
  shape: bell-nozzle
  throat_radius: 67.9 mm
  contraction_ratio: 3   # assumed, as are the arcs, the angles and the length
  upstream_arc: 2
  downstream_arc: 1
  initial_angle: 34 deg
  exit_angle: 8 deg
  length_fraction: 0.8
  area_ratio: 140
boundaries:
  wall: {type: wall, temperature: 600 K}   # assumed
nozzle:
  fuel: LH2
  oxidizer: LOX
  chamber_pressure: 36.1 kgf/cm2
  mixture_ratio: 6.07
  cstar_efficiency: 0.995   # with the streams below, this gives the measured flow
  regenerative: true
  regenerative_area_ratio: 8.5   # assumed: the end of the chamber's jacket
  turbine_exhaust: {flow_fraction: 0.018, specific_impulse: 250 s}   # assumed
  dump_coolant: {flow_fraction: 0.005, specific_impulse: 400 s}      # assumed
