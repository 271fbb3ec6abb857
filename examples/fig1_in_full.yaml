# Fig. 1 with 1e9 realisations for every nu: 1e13 events, a job for a cluster.
scale: paper
build: [fig1]
experiments:
  single_cell: {max_events: null}
