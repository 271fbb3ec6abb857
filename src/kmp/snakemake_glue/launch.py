"""Finds the *study*, a config and the folder for its results, while Snakemake reads our rules.

Our rules always come in as a Snakemake module, through workflow/main.smk. The *host* is the
Snakefile that includes main.smk. The host is either the main Snakefile of the command, or a module
of somebody's larger workflow, which may give it a `config:` and a `prefix:`.
"""

from pathlib import Path
from typing import Any

from kmp._util.errors import StudyError
from kmp.config.layers import Layers
from kmp.config.schema import Config
from kmp.snakemake_glue import config_snapshot
from kmp.snakemake_glue.build import Build
from kmp.snakemake_glue.refusals import refusing
from kmp.snakemake_glue.study import Study
from kmp.study import paths

# A parent workflow may have used these keys for itself before we had them. So in a module's config
# they count as ours only if their values have these types.
_TYPES_OF_NEW_KEYS: dict[str, type] = {"title": str, "reuse": list}


def open_study(workflow: Any) -> Study:
    """The host's study. The first call also wraps Snakemake's `execute` in our own `Build`."""
    host = workflow.modifier.parent_modifier  # Snakemake keeps a module's settings in a "modifier"
    root = _with_prefix(host, ".")
    if not isinstance(workflow.execute, Build):
        workflow.execute = Build(workflow, is_guest=not host.is_main_snakefile())
    studies: dict[Path, Study] = workflow.execute.studies
    if root not in studies:  # Snakemake reads a module again for each `use rule`
        with refusing():  # reports a mistake in the config as one line, without a traceback
            studies[root] = _read_study(workflow, host, root)
    return studies[root]


def _with_prefix(host: Any, path: str) -> Path:
    """Where a path in our rules really is, once the module's `prefix:` has moved it."""
    return Path(host.path_modifier.replace_prefix(path))


def _read_study(workflow: Any, host: Any, root: Path) -> Study:
    if _with_prefix(host, f"{paths.RESULTS}/") != root / paths.RESULTS:
        raise StudyError("the module has `replace_prefix:`. Use `prefix:` to move its outputs.")

    # A job may read the Snakefile again. It uses the config that was saved when the build began.
    if not workflow.is_main_process:
        config = config_snapshot.config_of(root)
        if config:
            return Study([config], root, remarks=[])

    if host.is_main_snakefile():
        return _from_command_line(workflow, root)
    if host.skip_configfile:  # Snakemake's way of saying that the module has `config:`
        return _from_module_config(host, root)
    return _from_file_beside_module(workflow, root)


def _from_command_line(workflow: Any, root: Path) -> Study:
    """Read the config.yaml beside the Snakefile, then each --configfile, then --config."""
    settings = workflow.config_settings
    base_file = Path(workflow.basedir, "config.yaml")
    files = list(settings.configfiles)
    # --replace-workflow-config skips config.yaml, but only if the command gives another config.
    skips_base_file = settings.replace_workflow_config and settings.overwrite_config
    if not skips_base_file:
        files.insert(0, base_file)
        workflow.configfiles.insert(0, base_file)  # so that --archive includes it

    # With --snakefile or --directory, the working directory may have a config.yaml of its own.
    remarks = []
    local_file = Path("config.yaml")
    if base_file in files and local_file.exists():
        is_read = any(local_file.samefile(file) for file in files)
        if not is_read:
            remarks.append(
                f"Read {base_file}, not {local_file.absolute()}. To use that file too, give it "
                "with --configfile."
            )
    return Study(Layers.read(files, dict(settings.config)), root, remarks)


def _from_module_config(host: Any, root: Path) -> Study:
    """Take our keys from the module's `config:`, and leave the others to the parent workflow."""
    our_values = {}
    other_keys = []
    for key, value in host.globals["config"].items():
        name = str(key).lower()
        if name in Config.model_fields and isinstance(value, _TYPES_OF_NEW_KEYS.get(name, object)):
            our_values[key] = value
        else:
            other_keys.append(str(key))

    remarks = []
    listed = ", ".join(other_keys)
    if listed:
        remarks.append(f"These keys are not kmp's, and are left to the parent workflow: {listed}.")
    return Study(Layers.read([], our_values, "the module's config"), root, remarks)


def _from_file_beside_module(workflow: Any, root: Path) -> Study:
    """For a module without `config:`, read the config.yaml beside its Snakefile."""
    being_read = [Path(file.get_path_or_uri(secret_free=True)) for file in workflow.included_stack]
    users_files = [path for path in being_read if not path.is_relative_to(paths.WORKFLOW)]
    snakefile = users_files[-1]  # the innermost one, which includes ours
    return Study(Layers.read([snakefile.with_name("config.yaml")], {}), root, remarks=[])
