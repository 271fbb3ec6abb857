# A study that release 2 built. It uses every key that the release added.
seed: 22
formats: [svg]
style: plain.mplstyle
build: [sizes, both, baths, currents, growth]

experiments:
  swept:
    cells: [1, 3]
    nu: 4
    baths: [[0.5, 1.5], [2, 0]]
    rate: [1, nu]
    start: {kind: equilibrium, temperature: linear}
    duration: {relaxations: 12}
    spacing: log
    first_time: {relaxations: 3}
    samples: 2
    average_from: {relaxations: 3}
    realisations: 4000
  general:
    cells: 2
    nu: [1, 8]
    exchanged: [1, nu]
    baths: [0.5, 1.5]
    bath_correlation: [[0, 0], [1/24, 1/24]]
    rate: 1
    start: {kind: equilibrium, temperature: 1}
    times: {relaxations: [8]}
    realisations: 20000
    pairs: true
  wall:
    cells: 3
    nu_per_cell: {step: [2, 5], at: 2}
    baths: [0, 2]
    rate: 2
    start: {kind: fixed, temperature: {hot_spot: 3, background: 1}}
    times: [10, 40]
    average_from: 10
    realisations: 3000
    histogram: true
    higher_moments: true

figures:
  sizes: {kind: size_scaling, experiment: swept, baths: [2, 0], rate: nu}
  both: {kind: contrast, experiment: general, bath_correlation: 0, panels: {b: {ylim: [-0.1, 0.1]}}}
  baths: {kind: modified_baths, experiment: general, exchanged: 1}
  currents: {kind: conductivity, experiment: [swept, wall], baths: null, cells: 3}
  growth: {
    kind: curve, experiment: swept, x: cells, y: correlation, series: baths, rate: 1, time: average,
    fit: true, residuals: false, title: From release 2, size: [4, 3], colours: [black, "#0072b2"],
    xlim: [0.8, null], xscale: log, yscale: log, xlabel: length, ylabel: own correlation,
  }
