# One hot cell in the middle of a cold, isolated chain.
build: [hot_spot]
experiments:
  hot_spot:
    cells: 15
    nu: 16
    baths: null
    rate: nu
    start: {kind: fixed, temperature: {hot_spot: 10, background: 1}}
    duration: 30
    realisations: 1e4
