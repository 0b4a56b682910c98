# The ideal performance of methane and oxygen, swept over mixture ratio and pressure.
solver: nozzle
gas: {model: reacting, mechanism: chon_tr771}
geometry: {shape: cone-nozzle, throat_radius: 50 mm, area_ratio: 40}
nozzle:
  fuel: CH4
  oxidizer: LOX
  chamber_pressure: 10 MPa
  mixture_ratio: 3.5
  last_stage: ode
  sweep:
    nozzle.mixture_ratio: {from: 2, to: 5, points: 31}
    nozzle.chamber_pressure: [1 MPa, 10 MPa, 30 MPa]
