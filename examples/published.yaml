# Figs. 1-3 at the paper's counts, drawn from the published shards. Nothing is simulated.
scale: paper
build: [fig1, fig2, fig3]
reuse: [published/shards]
