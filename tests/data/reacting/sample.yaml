description: A test of the reader, equal to sample.inp. The numbers are made up.
units: {length: cm, quantity: mol, activation-energy: K}

elements:
- {symbol: Ar, atomic-weight: 40.0}

phases:
- name: air
  thermo: ideal-gas
  elements: [N, O, Ar, E]
  species: [N2, O2, NO, N, O, Y, NO+, E]
  kinetics: gas
- name: oxygen
  thermo: ideal-gas
  species: [{species: [O2, O]}]
  kinetics: gas
  reactions: declared-species
- name: dense
  thermo: Redlich-Kwong

species:
- name: N2
  composition: {N: 2}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[3.5, 0.0002, 0, 0, 0, -1050, 3.1], [3.7, 0, 0, 0, 0, -1150, 1.918449]]
- name: O2
  composition: {O: 2}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[3.5, 0.0002, 0, 0, 0, -1060, 4.7], [3.7, 0, 0, 0, 0, -1160, 3.518449]]
- name: NO
  composition: {N: 1, O: 1}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[3.5, 0.0002, 0, 0, 0, 9850, 5.3], [3.7, 0, 0, 0, 0, 9750, 4.118449]]
  transport: {model: gas, geometry: linear, well-depth: 120, diameter: 3.4, dipole: 0.2}
- name: N
  composition: {N: 1}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[2.5, 0, 0, 0, 0, 56100, 4.2], [2.5, 0, 0, 0, 0, 56100, 4.2]]
- name: O
  composition: {O: 1}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[2.5, 0, 0, 0, 0, 29200, 5.1], [2.5, 0, 0, 0, 0, 29200, 5.1]]
- name: Y
  composition: {Ar: 1}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[2.5, 0, 0, 0, 0, -745, 4.4], [2.5, 0, 0, 0, 0, -745, 4.4]]
  transport: {model: gas, geometry: atom, well-depth: 120, diameter: 3.4}
- name: NO+
  composition: {N: 1, O: 1, E: -1}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[3.5, 0.0002, 0, 0, 0, 118000, 3.9], [3.7, 0, 0, 0, 0, 117900, 2.718449]]
- name: E
  composition: {E: 1}
  thermo:
    model: NASA7
    temperature-ranges: [200, 1000, 6000]
    data: [[2.5, 0, 0, 0, 0, -745, -11.7], [2.5, 0, 0, 0, 0, -745, -11.7]]

reactions:
- equation: N2 + O <=> NO + N
  rate-constant: {A: 6.4e+17, b: -1, Ea: 38400}
- equation: NO + O => O2 + N
  rate-constant: {A: 8.4e+12, b: 0, Ea: 19450}
- equation: O2 + N => NO + O
  rate-constant: [1.6e+10, 1, 3200]
- equation: O2 + M <=> 2 O + M
  type: three-body
  rate-constant: {A: 2.0e+21, b: -1.5, Ea: 59500}
  efficiencies: {O: 5, Y: 0.5}
- equation: N + O (+M) <=> NO (+M)
  type: falloff
  high-P-rate-constant: {A: 1.0e+12, b: 0.2, Ea: 0}
  low-P-rate-constant: {A: 3.0e+17, b: -0.5, Ea: 100}
  Troe: {A: 0.6, T3: 100, T1: 2000, T2: 5000}
  efficiencies: {N2: 2}
- equation: 2 N (+ Y) => N2 (+ Y)
  type: falloff
  high-P-rate-constant: {A: 5.0e+11, b: 0, Ea: 0}
  low-P-rate-constant: {A: 7.0e+18, b: -1, Ea: 0}
- equation: N + O <=> NO+ + E
  rate-constant: {A: 5.3e+12, b: 0, Ea: 31900}
  duplicate: true
- equation: N + O <=> NO+ + E
  rate-constant: {A: 1.0e+09, b: 1, Ea: 33000}
  duplicate: true
- equation: 2 NO <=> N2 + O2
  type: pressure-dependent-Arrhenius
  rate-constants:
  - {P: 0.1 atm, A: 1.0e+11, b: 0, Ea: 20000}
  - {P: 100 atm, A: 4.0e+12, b: 0.5, Ea: 24000}
