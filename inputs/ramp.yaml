# Premixed hydrogen and air, ignited by the shock of a 10-degree ramp. The lengths are assumed.
# The flow is that of Ishiguro, Ogawa and Wada (NAL). For the inviscid one, add
#   --set "boundaries.wall={type: inviscid-wall}" --set flow.turbulence=none
solver: flow
gas: {model: reacting, mechanism: westbrook1982}
freestream: {mach: 4.1, pressure: 1 atm, temperature: 900 K, mole_fractions: {H2: 2, O2: 1, N2: 3.76}}
geometry: {shape: ramp, angle: 10 deg, corner: 1 cm, length: 12 cm, height: 6 cm}
boundaries:
  wall: {type: wall, temperature: adiabatic}
flow:
  points: [73, 103]
  turbulence: baldwin-lomax
output:
  lines:
    near-wall: {from: [1 cm, 0.13 cm], to: [12 cm, 2.0696 cm], points: 441}  # 0.13 cm above the ramp
