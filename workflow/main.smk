# The whole workflow. A Snakefile includes this, and asks for `plan.targets`, the list of outputs.
#
# The rules come in as a module, so that our functions and wildcard constraints cannot affect the
# user's rules.


module _kmp:
    snakefile:
        "rules/all.smk"


use rule * from _kmp


plan = _kmp.plan
