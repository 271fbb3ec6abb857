# What to simulate and what to draw. Edit, then run: snakemake --cores all
# `kmp plan` checks this file and prints its cost. docs/configuration.md describes every key.

seed: 2017                    # with the parameters below, this fixes every bit of the results
scale: draft                  # or paper: snakemake --cores all --config scale=paper
formats: [pdf, png]           # svg too
build:                        # names of figures or experiments; only these are made
  - fig1
  - fig2
  - fig3
  - conductivity
  - pair_correlations
  - correlation_decay
  - exchange_energies

experiments:
  # The paper's own parameters. It states no durations: these are 10 and 5 relaxation times.
  single_cell:
    cells: 1                  # the paper's N + 1
    nu: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512]   # half the degrees of freedom; one run for each
    baths: [0.5, 1.5]         # left and right temperatures; null for an isolated chain
    rate: nu                  # exchanges per bond and unit time, 1/tau: a number, or nu
    start: {kind: equilibrium, temperature: 1.0}  # Gamma energies; one temperature, or one per cell
    duration: 5
    samples: 100              # equal increments; t = 0 is recorded too
    realisations: {draft: 1e6, paper: 1e9}        # a number, or one for each scale
    max_events: 1e10          # per run; realisations are lowered to fit
  chain:
    cells: 9
    nu: [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: fixed, temperature: 0}          # energy = nu x temperature exactly
    duration: 100
    samples: 100
    realisations: 1e4
    max_events: {draft: 5e9, paper: null}

  # Ours, for the claims that the paper states but does not plot.
  conductor_3: &conductor     # the next two copy this one, and change a few keys
    cells: 3
    nu: [1, 16, 256, 4096]
    baths: [0.5, 1.5]
    rate: 1
    start: {kind: equilibrium, temperature: 1.0}
    duration: 1000
    samples: 5
    realisations: {draft: 1e4, paper: 1e5}
  conductor_9: {<<: *conductor, cells: 9, rate: 2, duration: 500}
  conductor_27: {<<: *conductor, cells: 27, rate: 0.5, duration: 2000}
  conductor_unequal:
    nu_per_cell: [1, 5, 2, 9, 300, 4]             # in place of cells and nu: one run
    baths: [0.5, 1.5]
    rate: 2.5
    start: {kind: equilibrium, temperature: 1.0}
    duration: 400
    samples: 5
    realisations: {draft: 1e4, paper: 1e5}
  steady_9:
    cells: 9
    nu: 8
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: equilibrium, temperature: 1.0}
    duration: 60              # six relaxation times of the correlations
    samples: 6
    realisations: {draft: 1e6, paper: 6e6}
    pairs: true               # measure the correlations between different cells too
  steady_3:
    cells: 3
    nu: [1, 2, 4, 8, 16, 32, 64, 128]
    baths: [0.5, 1.5]
    rate: nu
    start: {kind: equilibrium, temperature: 1.0}
    duration: 12              # seven relaxation times of the correlations
    samples: 4
    realisations: {draft: 8e5, paper: 2e6}
    pairs: true
    histogram: true           # draw the pair energies at the last time, and count them

figures:                      # each names its kind and experiment; nu, cell and title are optional
  fig1: {kind: correlation, experiment: single_cell}
  fig2: {kind: profile, experiment: chain}
  fig3: {kind: spread, experiment: chain}
  conductivity:
    kind: conductivity
    experiment: [conductor_3, conductor_9, conductor_27, conductor_unequal]
  pair_correlations: {kind: pair_correlations, experiment: steady_9}
  correlation_decay: {kind: correlation_decay, experiment: steady_3}
  exchange_energies: {kind: exchange_energies, experiment: steady_3}
