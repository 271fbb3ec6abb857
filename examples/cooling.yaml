# A hot spot cools as one over the root of the time, until it feels the ends of its chain.
build: [cooling]
experiments:
  pulse:
    cells: [11, 31, 101]
    nu: 4
    baths: null
    rate: nu
    start: {kind: fixed, temperature: {hot_spot: 1, background: 0}}
    duration: {relaxations: 1}
    spacing: log
    first_time: 0.1
    samples: 25
    realisations: 1e4
figures:
  cooling:
    kind: curve
    experiment: pulse
    x: time
    y: temperature
    yscale: log
    ylabel: temperature of the hot spot
