# The study that calibration.py repeats over many seeds. It is small on purpose: false alarms come
# from small nu, few realisations, and cells that energy has reached in only a few realisations.
#
# "&name" labels an experiment, and "<<: *name" copies the keys of that one into another.
seed: 3000                    # the first of the seeds
build: [empty, early, few, two, single, uneven, isolated, long, light, steady, conductivity, decay,
        exchange, higher, heat, contrast, modified, wide, shared, cold, front]

experiments:
  empty: &empty
    cells: 9
    nu: [1, 4]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: fixed, temperature: 0}
    duration: 100
    average_from: 50
    samples: 20
    realisations: 1000
  early:
    <<: *empty
    nu: 1
    duration: 8
    average_from: 4
    samples: 40
    realisations: 1e4
    pairs: true
    higher_moments: true
  few: {<<: *empty, nu: [1, 16], realisations: 152}
  two: {<<: *empty, nu: 4, realisations: 2, average_from: null}
  single: &single
    <<: *empty
    cells: 1
    nu: [1, 8]
    start: {kind: equilibrium, temperature: 1}
    duration: 5
    average_from: 0
    samples: 25
    realisations: 5000
    higher_moments: true
  three:
    <<: *single
    cells: 3
    nu: [1, 4]
    duration: 6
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
    samples: 25
    average_from: 1
    realisations: 2000
    pairs: true
    histogram: true
    higher_moments: true
  isolated: {<<: *uneven, baths: null, realisations: 500}
  long:                       # too long for the verification to solve its higher moments
    <<: *empty
    cells: 14
    nu: 1
    start: {kind: equilibrium, temperature: {hot_spot: 4, background: 0.5}}
    duration: 6
    samples: 6
    average_from: 3
    realisations: 1e4
    pairs: true
    histogram: true
  cold:
    <<: *empty
    cells: 12
    nu: 2
    baths: [0, 2]
    start: {kind: equilibrium, temperature: linear}
    samples: 4
    pairs: true
  front:
    <<: *empty
    cells: 24
    nu: 2
    baths: [0, 2]
    duration: 30
    average_from: 10
    samples: 3
    pairs: true
    histogram: true
  light: {<<: *single, nu: [1, 8], samples: 4, realisations: 40, histogram: true}
  steady: {<<: *single, nu: 32, baths: [0.8, 1.2], duration: 2, samples: 2, realisations: 1e5}
  both:
    <<: *single
    cells: 2
    nu: [3, 40]
    exchanged: [2, nu]
    samples: 6
    realisations: 2000
    pairs: true
  bilinear:
    <<: *single
    cells: 2
    nu: [1, 2]
    bath_correlation: 1/24
    duration: 40
    average_from: 15
    samples: 8
    realisations: 2000
    pairs: true
  wide:
    <<: *single
    nu: 2
    exchanged: [1, 2]
    bath_correlation: [0.5, 1]
    samples: 4
    realisations: 2e4
    histogram: true
  shared: {<<: *uneven, baths: null, nu_per_cell: [4, 500, 4, 9], exchanged: 4, samples: 5}

figures:
  contrast: {kind: contrast, experiment: both}
  modified: {kind: modified_baths, experiment: bilinear}
  conductivity: {kind: conductivity, experiment: [empty, few, uneven]}
  higher: {kind: higher_correlations, experiment: three}
  heat: {kind: heat_fluctuations, experiment: [single, three, uneven]}
  decay: {kind: correlation_decay, experiment: three}
  exchange: {kind: exchange_energies, experiment: three}
