# Chains of three lengths and two values of nu fall on one curve, once their correlations are scaled.
build: [collapse]
experiments:
  lengths:
    method: hidden
    cells: [15, 23, 31]
    nu: [2, 8]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: equilibrium, temperature: linear}
    duration: {relaxations: 10}
    average_from: {relaxations: 3}
    samples: 40
    realisations: 1000
    pairs: true
figures:
  collapse:
    kind: curve
    experiment: lengths
    x: position
    y: correlation
    partner: centre
    y_factor: nu * (cells + 1) / bath_difference**2
    compare: min(x, 0.5) * (1 - max(x, 0.5))
