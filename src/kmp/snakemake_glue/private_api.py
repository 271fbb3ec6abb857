"""Every part of Snakemake that we use and that it does not promise to keep.

This is checked before anything else of ours is read, so it imports nothing that could be missing.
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

OLDEST, TOO_NEW = (9, 20), (10, 0)

# A class, and names that it has or that its methods use.
REPLACED = {
    "workflow:Workflow": "execute _build_dag",
    "dag:DAG": "reason check_and_touch_output",
    "persistence:PersistenceBase": "incomplete",
    "script:PythonScript": "execute_script",
    "workflow:JobScheduler": "_schedule_reevalutation",
}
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
# A replaced method is of use only while these still call it.
CALLED = {
    "api:DAGApi.execute_workflow": "execute",
    "workflow:Workflow.execute": "_build_dag executor_plugin scheduler_plugin scheduler_settings "
    "greedy_scheduler_settings",
    "workflow:Workflow.delete_output": "_build_dag dryrun only_temp",
    "workflow:Workflow.create_report": "_build_dag",
    "workflow:Workflow.generate_unit_tests": "_build_dag",
    "workflow:Workflow.archive": "_build_dag",
    "dag:DAG.update_needrun": "reason",
    "jobs:Job.postprocess": "check_and_touch_output",
    "dag:DAG.check_and_touch_output": "check_output_mtime",
}


def check() -> None:
    """Refuse a system, a library or a Snakemake that a build could not work with."""
    with refusing():
        requirements.check()
        if not OLDEST <= tuple(map(int, version.split(".")[:2])) < TOO_NEW:
            raise unsuitable("is outside the range that kmp knows")
        if lacking := next(_lacking(), None):
            raise unsuitable(f"lacks {lacking}, which kmp relies on")


def unsuitable(fault: str) -> StudyError:
    return StudyError(
        f"Snakemake {version} {fault}. Nothing was changed. Install the version in "
        "requirements.lock, or another from {}.{} to below {}.{}.".format(*OLDEST, *TOO_NEW)
    )


def _lacking() -> Iterator[str]:
    for where, names in (*REPLACED.items(), *READ.items(), *CALLED.items()):
        known = set[str]()
        with suppress(ImportError, AttributeError):
            owner = resolve_name(f"snakemake.{where}")
            known = {*dir(owner), *_mentioned(owner)}
            if names not in REPLACED.values():
                known.update(*map(_mentioned, vars(owner).values()))
        yield from (f"{name} in {where}" for name in names.split() if name not in known)


def _mentioned(function: Any) -> set[str]:
    code = getattr(function, "__code__", function)
    if not isinstance(code, CodeType):
        return set()
    return {*code.co_names, *code.co_varnames}.union(*map(_mentioned, code.co_consts))
