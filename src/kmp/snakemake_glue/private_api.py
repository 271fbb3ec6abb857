"""Every part of Snakemake that we use and that it does not promise to keep.

Any release of Snakemake may rename one of these parts, and a build could then treat stale outputs
as current. So each build first looks for every part, and refuses to start if one is missing.
tests/snakemake_glue/test_snakemake_versions.py checks the lists against our source.

The workflow imports this module first, so that it can report a missing library or part. The three
kmp modules imported here must therefore need only Python itself and Snakemake's public names.
"""

from collections.abc import Iterator
from contextlib import suppress
from pkgutil import resolve_name
from types import CodeType
from typing import Any

from snakemake import __version__ as version

from kmp._util import requirements
from kmp._util.errors import StudyError
from kmp.snakemake_glue.refusals import refusing

# Versions of Snakemake, as (major, minor). pyproject.toml has the same range.
OLDEST = (9, 20)
TOO_NEW = (10, 0)

# In these three tables, a key is a place in the package `snakemake`, as "module:Class" or
# "module:Class.method". Its value holds names, with spaces between them.

# The methods that we replace with our own.
REPLACED = {
    "workflow:Workflow": "execute _build_dag",  # in launch.py and build.py
    "dag:DAG": "reason check_and_touch_output",  # in reruns.py
    "persistence:PersistenceBase": "incomplete",  # in reruns.py
    "script:PythonScript": "execute_script",  # in forking.py
    "workflow:JobScheduler": "_schedule_reevalutation",  # in processes.py
}
# The other attributes and methods that we use.
READ = {
    "workflow:Workflow": "modifier included_stack basedir configfiles register_envvars dag rules "
    "persistence scheduler is_main_process dryrun touch local_exec non_local_exec module_globals",
    "modules:WorkflowModifier": "parent_modifier path_modifier is_main_snakefile skip_configfile "
    "globals modify_path",
    "path_modifier:PathModifier": "replace_prefix",
    "dag:DAG": "jobs needrun workflow forcerules priorityrules untilrules omitrules cleanup "
    "delete_job",
    "rules:Rule": "name script norun",
    "jobs:Job": "rule input output params log wildcards jobid attempt is_group is_local is_norun "
    "threads priority",
    "jobs:Reason": "clear finished get_names updated_input input_changed code_changed "
    "params_changed software_stack_changed no_metadata outdated_metadata",
    "workflow:JobScheduler": "running failed _open_jobs",
    "script:ScriptBase": "path threads conda_env container_img env_modules shadow_dir bench_record",
    "shell:shell": "_process_prefix _process_suffix",
    "logging": "is_quiet_about",
}
# Replacing a method works only while Snakemake still calls it. Each key here is a method of
# Snakemake's. Its value names the replaced method that it must call, or arguments it must take.
CALLED = {
    "api:DAGApi.execute_workflow": "execute",
    "workflow:Workflow.execute": "_build_dag "  # and the arguments that build.py sets:
    "executor_plugin scheduler_plugin scheduler_settings greedy_scheduler_settings",
    "workflow:Workflow.delete_output": "_build_dag "  # and the arguments that build.py reads:
    "dryrun only_temp",
    "workflow:Workflow.create_report": "_build_dag",
    "workflow:Workflow.generate_unit_tests": "_build_dag",
    "workflow:Workflow.archive": "_build_dag",
    "dag:DAG.update_needrun": "reason",
    "jobs:Job.postprocess": "check_and_touch_output",
    "dag:DAG.check_and_touch_output": "check_output_mtime",  # only an argument; reruns.py sets it
}


def check() -> None:
    """Refuse a system, a library or a Snakemake that a build could not work with."""
    with refusing():
        requirements.check()
        major_and_minor = tuple(int(part) for part in version.split(".")[:2])
        if not OLDEST <= major_and_minor < TOO_NEW:
            raise unsuitable("is outside the range that kmp knows")
        first_missing = next(_missing_parts(), None)
        if first_missing:
            raise unsuitable(f"lacks {first_missing}, which kmp relies on")


def unsuitable(fault: str) -> StudyError:
    """The error for a Snakemake that we cannot work with. `fault` is put after its version."""
    return StudyError(
        f"Snakemake {version} {fault}. Nothing was changed. Install the version in "
        f"requirements.lock, or another from {OLDEST[0]}.{OLDEST[1]} to below "
        f"{TOO_NEW[0]}.{TOO_NEW[1]}."
    )


def _missing_parts() -> Iterator[str]:
    for table in (REPLACED, READ, CALLED):
        for place, names in table.items():
            # A method that we replace must exist. It is not enough that another one mentions it.
            present = _names_at(place, search_methods=table is not REPLACED)
            for name in names.split():
                if name not in present:
                    yield f"{name} in {place}"


def _names_at(place: str, *, search_methods: bool) -> set[str]:
    """The names that a module, class or function of Snakemake's has, or mentions in its code.

    `dir` of a class misses the attributes that `__init__` sets. `search_methods` finds them, by
    searching the code of the methods too.
    """
    names: set[str] = set()
    with suppress(ImportError, AttributeError):  # the place itself may be gone
        owner = resolve_name(f"snakemake.{place}")
        names = set(dir(owner)) | _names_in_code(owner)
        if search_methods:
            for member in vars(owner).values():
                names |= _names_in_code(member)
    return names


def _names_in_code(function: Any) -> set[str]:
    """The names that are mentioned in a function, or in any function defined inside it."""
    code = getattr(function, "__code__", function)
    if not isinstance(code, CodeType):
        return set()
    names = {*code.co_names, *code.co_varnames}
    for constant in code.co_consts:  # the code of an inner function is among these
        names |= _names_in_code(constant)
    return names
