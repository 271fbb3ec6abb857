"""What we borrow from Snakemake is listed, and a version that lacks it delivers nothing stale."""

import ast
import dataclasses
import inspect
import shutil
import tomllib

import pytest
import snakemake.api  # noqa: F401  (its modules can be imported only in this order)
from snakemake.settings import types as settings

from kmp.snakemake_glue import private_api
from kmp.study.receipts import Job

from helpers.studies import ROOT, deliverables, edit, new_study, small
from helpers.studies import snakemake as build

pytestmark = pytest.mark.xdist_group("versions")

# The source is searched for attributes of the variables with these names, which by our convention
# hold Snakemake's objects.
SNAKEMAKES_OBJECTS = {
    "workflow",
    "_workflow",
    "host",
    "dag",
    "job",
    "rule",
    "script",
    "scheduler",
    "shell",
}
# The search also meets these attributes, which belong to our own objects or to Python's.
NOT_SNAKEMAKES = {*Job._fields, *dir(dict), *dir(list), "release", "studies"}


def names_in(table):
    """All the names in one of the tables of `private_api`."""
    return " ".join(table.values()).split()


LISTED = {*names_in(private_api.REPLACED), *names_in(private_api.READ)}


def glue_sources():
    """The text of each module of the glue, but for the one that holds the lists."""
    paths = ROOT.glob("src/kmp/snakemake_glue/*.py")
    return [path.read_text() for path in paths if path.name != "private_api.py"]


def dotted_names(node):
    """The names in an expression: `self.workflow.dag` gives ["self", "workflow", "dag"]."""
    if isinstance(node, ast.Attribute):
        return [*dotted_names(node.value), node.attr]
    return [getattr(node, "id", "")]


def attributes_used():
    """The attributes that the glue takes from Snakemake's objects, directly or through others."""
    used = set()
    for source in glue_sources():
        for node in ast.walk(ast.parse(source)):
            *owners, attribute = dotted_names(node)
            if SNAKEMAKES_OBJECTS.intersection(owners):
                used.add(attribute)
    return used


def public_settings():
    """The fields of Snakemake's classes of settings, which are part of its public API."""
    names = set()
    for _, settings_class in inspect.getmembers(settings, dataclasses.is_dataclass):
        names.update(field.name for field in dataclasses.fields(settings_class))
    return names


def test_all_that_the_code_takes_from_snakemakes_objects_is_listed():
    used = attributes_used()
    groups_of_settings = {name for name in used if name.endswith("_settings")}
    public = public_settings() | groups_of_settings | {"get_path_or_uri"}
    assert used
    assert used - public - NOT_SNAKEMAKES <= LISTED


def test_nothing_is_listed_that_the_code_does_not_mention():
    code = "".join(glue_sources()) + (ROOT / "workflow/rules/common.smk").read_text()
    assert not [name for name in LISTED if name not in code]


def test_only_seven_methods_are_replaced():
    assert len(names_in(private_api.REPLACED)) == 7


def test_the_range_is_the_same_everywhere():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    major, minor = private_api.OLDEST
    assert f"snakemake>={major}.{minor},<{private_api.TOO_NEW[0]}" in project["dependencies"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A finished study in which a table was then edited, so that a build has work to do."""
    folder = new_study(tmp_path_factory.mktemp("versions"), small())
    build(folder)
    edit(folder / "results/trial/cells.csv", "time", "mine")
    return folder


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("snakemake.__version__ = '9.19.0'", "9.19.0 is outside the range"),
        ("snakemake.__version__ = '10.0.1'", "10.0.1 is outside the range"),
        ("del snakemake.workflow.Workflow._build_dag", "lacks _build_dag in workflow:Workflow"),
        ("snakemake.api.DAGApi.execute_workflow = lambda: 0", "lacks execute in api:DAGApi"),
        # It still names our method, but decides without it.
        (
            "async def idle(dag, **_): dag.reason\nsnakemake.dag.DAG.update_needrun = idle",
            "would leave an output that is out of date",
        ),
    ],
    ids=range(5),
)
def test_another_snakemake_is_named_in_one_line_before_anything_is_touched(
    built, tmp_path, change, words
):
    study = shutil.copytree(built, tmp_path / "study")
    edit(study / "Snakefile", "include:", f"import snakemake.api\n{change}\ninclude:")
    (line,) = build(study, ok=False).splitlines()
    assert line.startswith("kmp: Snakemake ")
    assert words in line
    assert deliverables(study) == deliverables(built)
