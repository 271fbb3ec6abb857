build: [long_wall]
experiments:
  thousand_cells:             # with no times, this is the stationary state
    method: exact
    cells: 1000
    nu_per_cell: {step: [2, 32]}
    baths: [2, 0.5]
    rate: 1
figures:
  long_wall: {kind: curve, experiment: thousand_cells, x: cell, y: correlation}
