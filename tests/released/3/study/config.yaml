# A study that release 3 built. It uses every key that the release added.
seed: 33
formats: [svg]
build: [far, currents, methods, sizes, cooling]

experiments:
  hidden:
    method: hidden
    cells: 4
    nu: [2, 4]
    exchanged: [1, nu]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: equilibrium, temperature: linear}
    times: {relaxations: [4, 8]}
    average_from: {relaxations: 4}
    realisations: 2000
    pairs: true
  every_method:
    method: [direct, hidden, exact]
    cells: 2
    nu: 3
    baths: [0, 2]
    rate: 2
    start: {kind: fixed, temperature: 0}
    times: [12, 20]
    average_from: 12
    realisations: 3000
    histogram: true
    higher_moments: true
  steady:
    method: exact
    cells: [3, 7]
    nu: 4
    baths: [0.5, 1.5]
    rate: 1
    pairs: true
  cooling:
    method: exact
    nu_per_cell: [2, 5, 1]
    baths: null
    rate: 1
    start: {kind: equilibrium, temperature: [3, 1, 1]}
    duration: 6
    samples: 2

figures:
  far: {kind: contrast, experiment: hidden, cell: 0, partner: 3}
  currents: {kind: conductivity, experiment: every_method, method: direct}
  methods: {kind: curve, experiment: every_method, x: cell, y: correlation, series: method}
  sizes: {kind: size_scaling, experiment: steady}
