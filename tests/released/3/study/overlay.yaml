# Built first, so that the study also holds outputs which its own config does not know.
build: [extra]
experiments:
  extra:
    method: hidden
    cells: 2
    nu: 3
    baths: null
    rate: 1
    start: {kind: equilibrium, temperature: [2, 0]}
    times: [1]
    realisations: 500
