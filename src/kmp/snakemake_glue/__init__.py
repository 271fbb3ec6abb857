"""All that knows Snakemake. Private.

The rules are ordinary ones. Two things that Snakemake has no setting for are attached to it here:
`reruns` lets content decide which of our jobs run, and `build` surrounds a build with the lock,
the console and the last check. `options` deals with Snakemake's options that skip, delete or
package work. `cluster` and `local_jobs` extend its plugins. `private_api` lists all that we rely
on.
"""
