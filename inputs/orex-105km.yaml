# The OREX capsule at 105 km, in air without reactions.
# The atmosphere is near the 1976 US standard one. The speed, the wall and the flat base are assumed.
solver: dsmc
gas: {model: air}
freestream:
  velocity: 7450 m/s
  number_density: 5.0e18
  temperature: 209 K
  mole_fractions: {N2: 0.78, O2: 0.15, O: 0.07}
geometry:
  shape: sphere-cone
  nose_radius: 1.35 m
  cone_angle: 50 deg
  base_radius: 1.7 m
  shoulder_radius: 0.1 m
boundaries:
  wall: {type: wall, temperature: 330 K}
output:
  lines:
    stagnation: {from: [-2 m, 0 m], to: [-5 mm, 0 m], points: 200}
