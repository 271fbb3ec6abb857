"""Reading the Snakefile: which config is meant, and where the study is. It writes nothing."""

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


def open_study(workflow: Any) -> Study:
    """For the rules, which are a module inside the Snakefile that wants them."""
    host = workflow.modifier.parent_modifier
    root = Path(host.path_modifier.replace_prefix("."))
    if not isinstance(workflow.execute, Build):
        workflow.execute = Build(workflow, is_guest=not host.is_main_snakefile())
    studies: dict[Path, Study] = workflow.execute.studies
    if root not in studies:  # Snakemake reads a module again for each `use rule`
        with refusing():
            studies[root] = _read(workflow, host, root)
    return studies[root]


def _read(workflow: Any, host: Any, root: Path) -> Study:
    if Path(host.path_modifier.replace_prefix(f"{paths.RESULTS}/")) != root / paths.RESULTS:
        raise StudyError("the module has `replace_prefix:`. Use `prefix:` to move its outputs.")

    if not workflow.is_main_process and (config := config_snapshot.config_of(root)):
        return Study([config], root, [])

    if host.is_main_snakefile():
        own, settings = Path(workflow.basedir, "config.yaml"), workflow.config_settings
        files = list(settings.configfiles)
        if not (settings.replace_workflow_config and settings.overwrite_config):
            files.insert(0, own)
            workflow.configfiles.insert(0, own)  # for --archive
        layers, here = Layers.read(files, dict(settings.config)), Path("config.yaml")
        unread = own in files and here.exists() and not any(map(here.samefile, files))
        remarks = [f"Read {own}, not {here.absolute()}: see --configfile."] if unread else []
        return Study(layers, root, remarks)

    if not host.skip_configfile:  # a module without `config:` has the one beside its Snakefile
        within = (Path(each.get_path_or_uri(secret_free=True)) for each in workflow.included_stack)
        snakefile = [path for path in within if not path.is_relative_to(paths.WORKFLOW)][-1]
        return Study(Layers.read([snakefile.with_name("config.yaml")], {}), root, [])

    given = host.globals["config"]
    ours = {key: value for key, value in given.items() if str(key).lower() in Config.model_fields}
    others = ", ".join(str(key) for key in given if key not in ours)
    remarks = [f"Left to the parent workflow: the keys {others}."] if others else []
    return Study(Layers.read([], ours, "the module's config"), root, remarks)
