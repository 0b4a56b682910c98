# A sphere at 4.68 km/s in a ballistic range: case 3 of Sawada and Dendou, Shock Waves 11 (2001).
solver: flow
gas: {model: equilibrium-air}
freestream: {velocity: 4680 m/s, pressure: 20 kPa, temperature: 296 K}
geometry: {shape: sphere, radius: 31.8 mm}
boundaries:
  wall: {type: inviscid-wall}
