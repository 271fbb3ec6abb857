# The study behind `snakemake reproduce`. It is small, yet draws every kind of figure and takes
# every path through the kernel. The folders beside this file hold its tables.
seed: 2017
formats: [pdf, png, svg]
build: [correlation, profile, spread, conductivity, pairs, decay, exchange, isolated, long, curve,
        higher, heat, contrast, coefficient, sizes, gradients, modified, lopsided,
        hidden, hidden_general, theory, limit]

experiments:
  single:
    cells: 1
    nu: [1, 4, 512]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: equilibrium, temperature: 1}
    duration: 5
    samples: 4
    realisations: 2e4
  three:
    cells: 3
    nu: [2, 1024]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: fixed, temperature: 0}
    duration: 40
    samples: 2
    realisations: 1e4
    max_events: 1e8
    pairs: true
    histogram: true
  unequal: &unequal
    nu_per_cell: [1, 5, 2, 900]
    baths: [3, 0]
    rate: 2.5
    start: {kind: equilibrium, temperature: [2, 0, 1, 0.5]}
    duration: 3
    samples: 2
    realisations: 5000
  isolated: {<<: *unequal, baths: null, pairs: true}
  swept:
    cells: [1, 3]
    nu: 3
    baths: [[0.5, 1.5], [2, 0]]
    rate: nu
    start: {kind: equilibrium, temperature: linear}
    duration: {relaxations: 10}
    spacing: log
    samples: 4
    average_from: {relaxations: 0.1}
    realisations: 2001
    pairs: true
  long:
    cells: 33
    nu_per_cell: {step: [600, 2^24]}
    baths: [1, 2]
    rate: 5000
    start: {kind: fixed, temperature: {hot_spot: 3, background: 1}}
    times: [1]
    realisations: 300
  shaped: &shaped
    cells: [1, 2]
    nu: [1, 5]
    baths: [0.1, 1.9]
    rate: nu
    start: {kind: fixed, temperature: 1}
    times: [0, 4, 12]
    average_from: 4
    realisations: 20001
    histogram: true
    higher_moments: true
  general: &general
    cells: 2
    nu: [3, 600]
    exchanged: [2, nu]
    baths: [0.5, 1.5]
    bath_correlation: [[0, 0], [0.4, 0.01]]
    rate: 1
    start: {kind: equilibrium, temperature: 1}
    times: [20]
    realisations: 2001
    pairs: true
  hidden:
    <<: *shaped
    method: hidden
    start: {kind: fixed, temperature: 0}
    realisations: 2001
    pairs: true
  hidden_general: {<<: *general, method: hidden, exchanged: 2}
  theory: {<<: *unequal, method: exact}
  limit: {nu_per_cell: [1, 5, 2], baths: [3, 0], rate: 1, method: exact, pairs: true}

figures:
  contrast: {kind: contrast, experiment: general}
  coefficient: {kind: exchange_coefficient, experiment: general}
  sizes: {kind: size_scaling, experiment: swept, baths: [2, 0]}
  gradients: {kind: gradient_scaling, experiment: swept, cells: 3}
  modified: {kind: modified_baths, experiment: general, nu: 3}
  lopsided: {kind: lopsided, experiment: three}
  higher: {kind: higher_correlations, experiment: shaped, cells: 2}
  heat: {kind: heat_fluctuations, experiment: shaped}
  curve: {kind: curve, experiment: swept, x: cells, y: current}
  correlation: {kind: correlation, experiment: single}
  profile: {kind: profile, experiment: three}
  spread: {kind: spread, experiment: three}
  conductivity: {kind: conductivity, experiment: [single, three, unequal]}
  pairs: {kind: pair_correlations, experiment: three, nu: 2}
  decay: {kind: correlation_decay, experiment: three}
  exchange: {kind: exchange_energies, experiment: three}
