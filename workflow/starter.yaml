# yaml-language-server: $schema=config.schema.json
# Edit this file, check it with `kmp plan`, and build it with `snakemake --cores all`.
title: How the correlations fall as the cells grow   # the heading of results/report.html
seed: 1                        # with the keys below, this fixes every bit of the results
build: [correlations]          # the figures to make, in figures/

experiments:
  chains:                      # a list in place of a value gives one run for each of its items
    cells: 5                   # the length of the chain
    nu: [1, 2, 4, 8]           # half the degrees of freedom of each cell
    baths: [0.5, 1.5]          # the temperatures at the left and right ends
    rate: nu                   # exchanges of energy per bond and unit time: a number, or nu
    start: {kind: equilibrium, temperature: linear}
    duration: {relaxations: 40}      # in units of the chain's slowest relaxation time
    average_from: {relaxations: 3}   # average over time, once the chain has relaxed
    realisations: 2e4
    pairs: true                # measure the correlations between different cells too

figures:
  correlations:
    kind: curve                # any quantity y against any x, beside the exact solution
    experiment: chains
    x: position
    y: correlation
    partner: centre            # pair each cell with the middle one
