"""From the text of a config to checked values, and from those to runs. Private.

docs/configuration.md describes the keys. A config passes through these files, in this order:

1. `reading` turns each YAML file into dicts, lists and text, and notes the line of every key.
2. `overlays` merges the overlays (partial configs) and `--config` into config.yaml, and `legacy`
   keeps old overlays working. The rest of the package calls `layers` for these first two steps.
3. `schema` parses the merged text into a `Config`, and checks that its keys go together. Its parts
   are declared in `experiment`, `figure` and `look`, with the parsers of `values`.
4. `sweeps` turns an experiment into its runs, one for each combination of its listed values.
   `times` makes the runs' sample times, and `profiles` a step or a hot spot along a chain.

A mistake in step 3 or 4 raises an error whose message is only the remedy (see `section`).
`messages` adds the file, line, key and value. `kmp.study.plan` takes a config through every step.
"""
