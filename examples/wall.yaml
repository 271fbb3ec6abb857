# A wall of two materials: six light cells, then six that each hold sixteen times the heat.
build: [wall]
experiments:
  wall:
    cells: 12
    nu_per_cell: {step: [2, 32]}
    baths: [2, 0.5]
    rate: 10
    start: {kind: equilibrium, temperature: 0.5}
    duration: 300
    realisations: 1e4
