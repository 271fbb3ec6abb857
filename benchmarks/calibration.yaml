# The study that calibration.py repeats over many seeds. It is small on purpose: false alarms come
# from small nu, few realisations and cells that few realisations have reached.
seed: 0
build: [empty, early, few, two, single, uneven, isolated, conductivity, decay, exchange]

experiments:
  empty: &empty
    cells: 9
    nu: [1, 2, 8]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: fixed, temperature: 0}
    duration: 100
    average_from: 50
    realisations: 2000
  early: {<<: *empty, nu: 1, duration: 8, average_from: 4, samples: 40, realisations: 1e4, pairs: true}
  few: {<<: *empty, nu: [1, 64], realisations: 152}
  two: {<<: *empty, nu: 4, realisations: 2, average_from: null}
  single: &single
    <<: *empty
    cells: 1
    nu: [1, 2, 16]
    start: {kind: equilibrium, temperature: 1}
    duration: 5
    average_from: 0
    realisations: 5000
  three:
    <<: *single
    cells: 3
    nu: [1, 4, 16]
    duration: 12
    samples: 4
    realisations: 2e4
    pairs: true
    histogram: true
  uneven: &uneven
    nu_per_cell: [1, 500, 2, 9]
    baths: [3, 0]
    rate: 1
    start: {kind: fixed, temperature: [2, 0, 1, 0.5]}
    duration: 5
    average_from: 1
    realisations: 2000
    pairs: true
  isolated: {<<: *uneven, baths: null, realisations: 500}

figures:
  conductivity: {kind: conductivity, experiment: [empty, few, uneven]}
  decay: {kind: correlation_decay, experiment: three}
  exchange: {kind: exchange_energies, experiment: three}
