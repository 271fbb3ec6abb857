# Fig. 1 by hidden temperatures, sharper than 1e9 direct realisations would make it for every nu.
build: [fig1_sharp, fig1_closer]
experiments:
  sharp_cell:
    method: hidden
    cells: 1
    nu: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: equilibrium, temperature: 1.0}
    duration: 5
    realisations: 4e7
figures:
  fig1_sharp: {kind: correlation, experiment: sharp_cell}
  fig1_closer:
    kind: correlation
    experiment: sharp_cell
    nu: [128, 256, 512]
    xlim: [2.5, 5]
    ylim: [0.1648, 0.1667]
