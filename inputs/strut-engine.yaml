# Half of a two-dimensional scramjet with one strut and facing slots. The outline is assumed.
# The flow is that of Ishiguro, Ogawa and Wada (NAL), after Drummond and Weidner.
solver: flow
gas: {model: reacting, mechanism: oran1982_unverified}
freestream: {mach: 5.03, pressure: 3546 Pa, temperature: 335 K, mole_fractions: {O2: 1, N2: 3.76}}
geometry:
  shape: strut-engine
  wall: [[0 cm, 7.5 cm], [32 cm, 4.2 cm], [58 cm, 4.2 cm], [85 cm, 8 cm]]
  strut: [[24 cm, 0 cm], [33 cm, 0.8 cm], [58 cm, 0.8 cm], [67 cm, 0 cm]]
  slots: {position: 62.5 cm, width: 0.1 cm}  # in the throat they unstart the inlet
boundaries:
  wall: {type: wall, temperature: 725 K}
  injector:
    type: injector
    mach: 1.05
    pressure: 254824 Pa
    temperature: 246 K
    mass_fractions: {H2: 1}
    opens: [700, 1200]  # once the inlet has started
flow:
  points: [241, 81]
  turbulence: baldwin-lomax
  coarse_grids: 1
