# 101 cells that start empty, for three relaxation times.
build: [long_chain]
experiments:
  long_chain:
    cells: 101
    nu: 2
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: fixed, temperature: 0}
    duration: {relaxations: 3}
    realisations: 1000
