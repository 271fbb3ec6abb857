# The whole workflow. A study's Snakefile includes this, and asks for `plan.targets`.
#
# The rules come in as a module, so that their helpers and wildcard constraints stay their own.


module _kmp:
    snakefile:
        "rules/all.smk"


use rule * from _kmp


plan = _kmp.plan
