build: [square_law]
experiments:
  sweep: {
    cells: [3, 7, 15], nu: 4, rate: nu, realisations: 2e4,
    baths: [[0.75, 1.25], [0.5, 1.5], [0.25, 1.75], [0, 2]],
    start: {kind: equilibrium, temperature: linear},
    duration: {relaxations: 40}, average_from: {relaxations: 3},
  }
figures:
  square_law: {kind: curve, experiment: sweep, x: bath_difference, y: correlation, fit: true}
